"""Calls of our compiled code from numba's. A source of words is a generator, or None for numba's own `np.random`."""

# mypy: allow-untyped-calls, allow-untyped-decorators, disable-error-code="attr-defined"

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import binding, ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic

from exactrand import native
from exactrand._api.laws import LAWS

INT = ir.IntType(32)
WORD = ir.IntType(64)

# numba's caches outlive a release. So code names our functions and laws by symbols, and holds no address or number.
DRAWING = "exactrand_native_"
_MODULES = {
    "fill": "native",
    "fill_from_handle": "_fill.bare",
    "integers": "_fill.integers.compiled",
    "one_integer": "_fill.integers.compiled",
    "shuffle": "_fill.integers.compiled",
    "choose": "_fill.vectors.compiled",
}
for _name, _module in _MODULES.items():
    binding.add_symbol(DRAWING + _name, get_cython_function_address(f"exactrand.{_module}", _name))

_fill_after, _singles = native._addresses()
binding.add_symbol(f"{DRAWING}fill_after", _fill_after)
for _name, _address in _singles.items():
    binding.add_symbol(f"{DRAWING}single_{_name}", _address)

_LAW_NUMBERS = {name: ctypes.c_int32(number) for number, name in enumerate(LAWS)}
for _name, _number in _LAW_NUMBERS.items():
    binding.add_symbol(f"exactrand_law_{_name}", ctypes.addressof(_number))


@intrinsic(prefer_literal=True)
def law_number(_: Any, name: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        symbol = f"exactrand_law_{name.literal_value}"
        number = builder.module.globals.get(symbol) or cgutils.add_global_variable(builder.module, INT, symbol)
        number.global_constant = True
        return builder.load(number)

    return (types.int32(name), generate) if isinstance(name, types.StringLiteral) else None


def _numbas_words(context: Any, builder: Any) -> list[Any]:
    """numba has an MT19937 for each thread. A word is two of its outputs, the first on top, as in numpy."""
    from numba.cpython.randomimpl import get_next_int32, get_state_ptr

    state = get_state_ptr(context, builder, "np")
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(WORD, [state.type]), "exactrand_word")
    if function.is_declaration:
        function.linkage = "internal"
        inner = ir.IRBuilder(function.append_basic_block())
        upper, lower = (inner.zext(get_next_int32(context, inner, function.args[0]), WORD) for _ in range(2))
        inner.ret(inner.or_(inner.shl(upper, WORD(32)), lower))
    return [builder.ptrtoint(x, cgutils.intp_t) for x in (state, function)]


def fields_of(context: Any, builder: Any, kind: Any, source: Any) -> list[Any]:
    """Those first fields of a `bitgen_t` that are used: its state, and its functions for words and for halves."""
    if kind == types.none:
        return _numbas_words(context, builder)
    generator = cgutils.create_struct_proxy(kind)(context, builder, value=source)
    proxy = cgutils.create_struct_proxy(types.NumPyRandomBitGeneratorType(""))
    bit_generator = proxy(context, builder, value=generator.bit_generator)
    return [bit_generator.state, bit_generator.fnptr_next_uint64, bit_generator.fnptr_next_uint32]


def bitgen_of(context: Any, builder: Any, kind: Any, source: Any) -> Any:
    fields = cgutils.pack_array(builder, fields_of(context, builder, kind, source))
    return builder.bitcast(cgutils.alloca_once_value(builder, fields), cgutils.voidptr_t)


def call(builder: Any, name: str, result: Any, arguments: list[Any]) -> Any:
    kind = ir.FunctionType(result, [x.type for x in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, DRAWING + name), arguments)


def call_to_draw(builder: Any, name: str, arguments: list[Any]) -> Any:
    """Returns whether it failed."""
    return cgutils.is_not_null(builder, call(builder, name, INT, arguments))


def raise_where(context: Any, builder: Any, failed: Any) -> None:
    """The error that a call has set. numba knows a branch that raises by a stored exception, which is never read."""
    with cgutils.if_unlikely(builder, failed):
        context.call_conv.set_static_user_exc(builder, RuntimeError)
        context.call_conv.return_exc(builder)


@intrinsic
def raise_if(_: Any, failed: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        raise_where(context, builder, arguments[0])
        return context.get_dummy_value()

    return types.none(types.boolean), generate


def is_omitted(kind: Any) -> bool:
    """An overload is given a default as it is, or wrapped."""
    return isinstance(kind, types.Omitted) or not isinstance(kind, types.Type)


def function_from(header: str, lines: list[str], names: dict[str, Any]) -> Callable[..., Any]:
    """numba reads the parameters of real functions, so each is made from text."""
    names = {"np": np, "raise_if": raise_if, **names}
    exec("\n    ".join([f"def {header}:", *lines]), names)
    function: Callable[..., Any] = names[header.partition("(")[0]]
    return function
