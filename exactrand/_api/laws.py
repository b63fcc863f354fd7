"""The one-dimensional laws, by the names under which compiled code finds them."""

from importlib import import_module

from exactrand._api.generator import Generator
from exactrand._api.random_state import RandomState
from exactrand._distributions.spec import Distribution
from exactrand._source.bulk import RUNS_STRAIGHT_CODE


def _laws_of(kind: type) -> dict[str, Distribution]:
    targets = {name: getattr(getattr(kind, name), "target", None) for name in dir(kind)}
    return {name: target for name, target in targets.items() if isinstance(target, Distribution)}


METHODS = _laws_of(Generator)
LEGACY_METHODS = _laws_of(RandomState)

# A named algorithm follows its law after a slash, as in "normal/karney".
LAWS = METHODS | {f"{name}/{key}": other for name, law in METHODS.items() for key, other in law.methods.items()}
LAWS |= {f"{name}/legacy": law for name, law in LEGACY_METHODS.items() if law not in METHODS.values()}

# So does a keyword that stands in for a parameter, as in "bernoulli/logit".
OTHERS = {name: other for name in METHODS if (other := getattr(Generator, name).other) is not None}
LAWS |= {f"{name}/{other.name}": other.law for name, other in OTHERS.items()}

# The laws that have straight-line code for one sample.
SINGLES = import_module("exactrand._engines.single.straight").capsules if RUNS_STRAIGHT_CODE else {}
for _name, _capsule in SINGLES.items():
    LAWS[_name].set_single(_capsule)
