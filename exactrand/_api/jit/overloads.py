"""The generator's one-dimensional laws. Importing this registers all that does not wait for `install()`."""

# mypy: allow-untyped-calls

import inspect

from exactrand._api.generator import Generator
from exactrand._api.jit import choice, functions, integers, parallel, samplers  # noqa: F401
from exactrand._api.jit.laws import typer_for
from exactrand._api.jit.methods import method
from exactrand._api.jit.types import ExactGeneratorType
from exactrand._api.laws import METHODS

for _name in METHODS:
    method(ExactGeneratorType, _name)(typer_for(_name, _name, inspect.signature(getattr(Generator, _name))))
