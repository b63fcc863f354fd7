"""Write exactrand/__init__.pyi, whose overloads tell a type checker when a method returns a scalar.

Run it with the package installed, after a signature of the Generator changes: python tools/write_stub.py
"""

import inspect
import textwrap
from pathlib import Path

import numpy as np

import exactrand

HEAD = """\
# Written by tools/write_stub.py.
# mypy: disable-error-code="override, overload-overlap"

from typing import Any, Self, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray
from typing_extensions import TypeVar

from exactrand import dask as dask
from exactrand import finite as finite
from exactrand import random as random
from exactrand import stats as stats
from exactrand import threaded as threaded
from exactrand._api.coins import Coins as Coins
from exactrand._api.copulas import Copula as Copula
from exactrand._api.custom.cdf import CDFSampler as CDFSampler
from exactrand._api.custom.density import DensitySampler as DensitySampler
from exactrand._api.custom.density import MassSampler as MassSampler
from exactrand._api.custom.equation import ODESampler as ODESampler
from exactrand._api.custom.formula import FormulaSampler as FormulaSampler
from exactrand._api.install.switch import install as install
from exactrand._api.install.switch import uninstall as uninstall
from exactrand._api.lazy_real import LazyReal as LazyReal
from exactrand._api.lazy_real import Rounded as Rounded
from exactrand._api.random_state import RandomState as RandomState
from exactrand._api.sources import SFC64x8 as SFC64x8
from exactrand._api.sources import SystemBits as SystemBits
from exactrand._api.tables import AliasTable as AliasTable
from exactrand._api.types import NumberLike, Out, RealsLike, Shape, Size
from exactrand._engines.supervision import InexactWarning as InexactWarning

__version__: str
_F = TypeVar("_F", np.float64, np.float32, np.float16, default=np.float64)

def default_rng(seed: Any = None) -> Generator: ...
def get_include() -> str: ...

class Generator(np.random.Generator):
    def spawn(self, n_children: int) -> list[Self]: ...
"""

AS_IN_NUMPY = {"bytes", "integers", "permutation", "permuted", "shuffle", "spawn"}  # whose stubs are inherited


def forms(name, parameters):
    """For each overload: the annotations to change, and the return type."""
    if name == "choice":
        yield {"a": "int", "size": "None"}, "int"
        yield {"a": "int", "size": "Shape"}, "NDArray[np.int64]"
        yield {}, "Any"
        return
    if name == "categorical":
        yield {"size": "Shape"}, "NDArray[np.int64]"
        yield {}, "Any"
        return
    integer = parameters["dtype"].default is np.int64
    if not name.startswith(("dirichlet", "multi")):
        yield (
            {"RealsLike": "NumberLike", "RealsLike | None": "NumberLike | None", "size": "None", "out": "None"},
            "int" if integer else "float",
        )
    yield (({"dtype": "type[np.int64]"}, "NDArray[np.int64]") if integer else ({"dtype": "type[_F]"}, "NDArray[_F]"))
    yield {}, "NDArray[Any]"


def declare(parameter, changes):
    kind = parameter.annotation
    known = {"size": "Size", "out": "Out", "dtype": "DTypeLike"}
    if parameter.name in known:
        kind = known[parameter.name]
    elif parameter.default is None:
        kind = "RealsLike | None"
    elif not isinstance(kind, str):
        kind = kind.__name__
    else:
        kind = "RealsLike"
    kind = changes.get(parameter.name, changes.get(kind, kind))
    return f"{parameter.name}:~{kind}{'' if parameter.default is parameter.empty else ' = ...'}".replace(" ", "~")


def stub():
    lines = []
    for name, method in inspect.getmembers(exactrand.Generator, inspect.isroutine):
        if name.startswith("_") or name in AS_IN_NUMPY:
            continue
        parameters = dict(inspect.signature(method).parameters)
        del parameters["self"]
        for changes, result in forms(name, parameters):
            parts = ["self"]
            for parameter in parameters.values():
                if parameter.kind is parameter.KEYWORD_ONLY and "*" not in parts:
                    parts.append("*")
                parts.append(declare(parameter, changes))
            text = f"def~{name}({', '.join(parts)})~->~{result}:~..."
            wrapped = textwrap.wrap(
                text, 120, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False
            )
            lines += ["    @overload", *wrapped]
    return HEAD + "\n".join(lines).replace("~", " ") + "\n"


if __name__ == "__main__":
    (Path(__file__).parents[1] / "exactrand" / "__init__.pyi").write_text(stub())
