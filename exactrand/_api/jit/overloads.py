"""The generator's one-dimensional laws. Importing this registers all that does not wait for `install()`."""

# mypy: allow-untyped-calls

import inspect

from numba.extending import overload_method

from exactrand._api.generator import Generator
from exactrand._api.jit import functions, integers, parallel  # noqa: F401
from exactrand._api.jit.calls import if_straight
from exactrand._api.jit.laws import typer_for
from exactrand._api.jit.types import ExactGeneratorType
from exactrand._api.laws import METHODS

for _name in METHODS:
    _typer = typer_for(_name, _name, inspect.signature(getattr(Generator, _name)))
    overload_method(ExactGeneratorType, _name, inline=if_straight)(_typer)
