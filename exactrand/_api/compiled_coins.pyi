from exactrand._api.lazy_real import LazyReal, Rounded
from exactrand._coins.lazy_digits import LazyDigits
from exactrand._source.digits import DigitSource

def set_classes(real: type[LazyReal], rounded: type[Rounded]) -> None: ...

class CompiledLazyReal(LazyDigits):
    def round(self, bits: int) -> Rounded: ...

class CompiledCoins:
    _source: DigitSource
    def normal(self, method: str = "karney") -> LazyReal: ...
