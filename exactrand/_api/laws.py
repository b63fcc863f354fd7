"""The one-dimensional laws, by the names under which compiled code finds them."""

from exactrand._api.generator import Generator
from exactrand._distributions.spec import Distribution

_TARGETS = {name: getattr(getattr(Generator, name), "target", None) for name in dir(Generator)}
METHODS = {name: target for name, target in _TARGETS.items() if isinstance(target, Distribution)}

# A named algorithm follows its law after a slash, as in "normal/karney".
LAWS = METHODS | {f"{name}/{key}": other for name, law in METHODS.items() for key, other in law.methods.items()}
