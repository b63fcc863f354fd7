"""The generator's type: a subclass of the one that numba has for numpy's.

Where a signature, a jitclass or a container declares numpy's type, ours is taken for that, and warns.
"""

# mypy: allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any, disable-error-code="attr-defined"

import sys
from typing import Any

import numpy as np
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import lower_cast, register_model, typeof_impl
from numba.np.random.generator_core import NumPyRandomGeneratorTypeModel

import exactrand
from exactrand._api.generator import Generator
from exactrand._api.laws import METHODS
from exactrand._engines.supervision import InexactWarning, warn


class ExactGeneratorType(types.NumPyRandomGeneratorType):
    """Its name has the version, so that code cached for another one is not used."""

    __module__ = "exactrand._api.jit"

    def __init__(self) -> None:
        super().__init__("")
        self.name = f"exactrand.Generator({exactrand.__version__})"

    def can_convert_to(self, context: Any, other: Any) -> Any:
        """numba also asks this of conversions that it never makes, and keeps the answer. So no warning is here."""
        return Conversion.safe if type(other) is types.NumPyRandomGeneratorType else None


register_model(ExactGeneratorType)(NumPyRandomGeneratorTypeModel)
_OURS, _NUMPYS = ExactGeneratorType(), types.NumPyRandomGeneratorType("")


def _warn_of_numpys_type(where: str) -> None:
    names = ", ".join(name for name in METHODS if hasattr(np.random.Generator, name))
    warn(
        f"an exactrand.Generator is taken for numpy's Generator type in {where}. There these are numpy's ",
        f"approximate algorithms: {names}. Declare numba.typeof(exactrand.default_rng()) in its place",
        InexactWarning,
    )


@lower_cast(ExactGeneratorType, types.NumPyRandomGeneratorType)
def _convert(context: Any, builder: Any, old: Any, new: Any, value: Any) -> Any:
    """Inside compiled code. Reading an address keeps that out of numba's cache, so that each run warns."""
    _warn_of_numpys_type("compiled code")
    builder.load_atomic(context.add_dynamic_addr(builder, id(_OURS), info="exactrand"), "seq_cst", 1)
    return value


def _function_being_called() -> Any:
    """The compiled function whose arguments numba is finding the types of, or None."""
    frame: Any = sys._getframe(2)
    while frame is not None and frame.f_globals.get("__name__", "").startswith(("numba.", "functools", "exactrand.")):
        if frame.f_code.co_name == "typeof_pyval":
            return frame.f_locals.get("self")
        frame = frame.f_back
    return None


@typeof_impl.register(Generator)
def type_of_generator(value: Any, context: Any) -> Any:
    """In a call from Python. A function that was given its signatures compiles no other, and converts instead."""
    function = _function_being_called()
    if not getattr(function, "_can_compile", True):
        signatures = str(function.signatures)
        if _NUMPYS.name in signatures and _OURS.name not in signatures:
            _warn_of_numpys_type(f"the signature of {function.__name__}")
    return _OURS
