"""Each one-dimensional law calls `fill` in native.pyx. `integers`, `shuffle` and `permutation` stay numba's."""

# mypy: allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any, disable-error-code="attr-defined"

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic, overload_method
from numba.np.numpy_support import as_dtype, is_nonelike

from exactrand._api.generator import Generator
from exactrand._api.jit.parallel import FILL
from exactrand._api.jit.types import ExactGeneratorType
from exactrand._api.laws import LAWS, METHODS

# The enumerations and the struct of native.pxd.
_RESULT_TYPES = {types.float64: 0, types.float32: 1, types.int64: 3}
_REAL, _SIGNED, _UNSIGNED = range(3)
_INT = ir.IntType(32)
_DOUBLE = ir.DoubleType()
_NUMBER = ir.LiteralStructType([_DOUBLE, ir.IntType(64), _INT])

_SINGLE_FRACTION_BITS = 23
_LEAST_SINGLE = 2.0**-149


def _widened(builder: Any, single: Any) -> Any:
    """A subnormal is widened by its bits, as the caller's floating-point mode might take it for 0."""
    bits = builder.bitcast(single, _INT)
    size = builder.and_(bits, _INT(2**31 - 1))
    sign = builder.select(builder.icmp_signed("<", bits, _INT(0)), _DOUBLE(-1), _DOUBLE(1))
    subnormal = builder.fmul(builder.sitofp(size, _DOUBLE), builder.fmul(sign, _DOUBLE(_LEAST_SINGLE)))
    is_subnormal = builder.icmp_signed("<", size, _INT(2**_SINGLE_FRACTION_BITS))
    return builder.select(is_subnormal, subnormal, builder.fpext(single, _DOUBLE))


def _call_fill(
    context: Any, builder: Any, signature: Any, arguments: Any, out: Any, count: Any, result_type: Any
) -> Any:
    """The first three arguments are the generator, the law and a tuple of parameters. Returns whether it failed."""
    generator = cgutils.create_struct_proxy(signature.args[0])(context, builder, value=arguments[0])
    bit_generator = cgutils.create_struct_proxy(types.NumPyRandomBitGeneratorType(""))(
        context, builder, value=generator.bit_generator
    )
    fields = [bit_generator.state, bit_generator.fnptr_next_uint64]  # all of a `bitgen_t` that is used
    kinds = signature.args[2]
    numbers = cgutils.alloca_once(builder, _NUMBER, size=max(len(kinds), 1))
    for place, (kind, value) in enumerate(zip(kinds, cgutils.unpack_tuple(builder, arguments[2]), strict=True)):
        is_real = isinstance(kind, types.Float)
        code = _REAL if is_real else _UNSIGNED if kind == types.uint64 else _SIGNED
        if kind == types.float32:
            value = _widened(builder, value)
        else:
            value = context.cast(builder, value, kind, types.float64 if is_real else types.int64)
        number = builder.insert_value(_NUMBER([0, 0, code]), value, 0 if is_real else 1)
        builder.store(number, cgutils.gep(builder, numbers, place))
    given = [
        builder.trunc(arguments[1], _INT),
        builder.bitcast(cgutils.alloca_once_value(builder, cgutils.pack_array(builder, fields)), cgutils.voidptr_t),
        numbers,
        _INT(len(kinds)),
        _INT(_RESULT_TYPES[result_type]),
        builder.bitcast(out, cgutils.voidptr_t),
        count,
    ]
    fill = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_INT, [x.type for x in given]), FILL)
    return cgutils.is_not_null(builder, builder.call(fill, given))


@intrinsic
def _raise_if(_: Any, failed: Any) -> Any:
    """The error that `fill` has set. As this is a step apart, numba need not count references to the generator."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        with cgutils.if_unlikely(builder, arguments[0]):
            context.call_conv.return_exc(builder)
        return context.get_dummy_value()

    return types.none(types.boolean), generate


@intrinsic
def _draw_one(_: Any, generator: Any, law: Any, parameters: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out = cgutils.alloca_once(builder, context.get_value_type(dtype.dtype))
        failed = _call_fill(context, builder, signature, arguments, out, cgutils.intp_t(1), dtype.dtype)
        return context.make_tuple(builder, signature.return_type, [builder.load(out), failed])

    return types.Tuple([dtype.dtype, types.boolean])(generator, types.int64, parameters, dtype), generate


@intrinsic
def _draw_into(_: Any, generator: Any, law: Any, parameters: Any, out: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(out)(context, builder, arguments[3])
        return _call_fill(context, builder, signature, arguments, array.data, array.nitems, out.dtype)

    return types.boolean(generator, types.int64, parameters, out), generate


def _result_type(name: str, dtype: Any) -> Any:
    allowed = [np.int64] if METHODS[name].integer else [np.float64, np.float32]
    given = dtype.value if isinstance(dtype, types.Omitted) else dtype
    found = np.dtype(as_dtype(given.dtype) if isinstance(given, types.DTypeSpec) else given).type
    if found not in allowed:
        raise TypingError(f"{name}: dtype must be {' or '.join(x.__name__ for x in allowed)}, got {found.__name__}")
    return found


def _function(header: str, lines: list[str], names: dict[str, Any]) -> Callable[..., Any]:
    """numba reads the parameters of real functions, so each is made from text."""
    exec("\n    ".join([f"def {header}:", *lines]), names)
    function: Callable[..., Any] = names[header.partition("(")[0]]
    return function


def _overload(name: str) -> None:
    """The method's own parameters but `out`, of which none is keyword-only, as numba has no such thing."""
    declared = [x for x in inspect.signature(getattr(Generator, name)).parameters.values() if x.name != "out"]
    defaults = {x.name: x.default for x in declared if x.default is not x.empty}
    header = (
        f"{name}({', '.join(f'{x.name}=defaults[{x.name!r}]' if x.name in defaults else x.name for x in declared)})"
    )
    parameters = [x.name for x in declared[1 : 1 + len(METHODS[name].parameters)]]
    choices = {"auto": name, **{key: f"{name}/{key}" for key in METHODS[name].methods}}

    def implementation(kinds: dict[str, Any]) -> Callable[..., Any]:
        for key in parameters:
            if not isinstance(kinds[key], (types.Float, types.Integer, types.Boolean, types.Omitted, int, float)):
                raise TypingError(f"{name}: {key} must be a real scalar in compiled code, got {kinds[key]}")
        lines = [f"law = {list(LAWS).index(name)}"]
        if not isinstance(kinds.get("method", ""), (str, types.Omitted)):
            message = f"method must be one of {', '.join(map(repr, choices))}"
            lines = [f"if method not in {tuple(choices)}: raise ValueError({message!r})", *lines]
            lines += [f"if method == {key!r}: law = {list(LAWS).index(law)}" for key, law in choices.items()]
        given = f"self, law, ({''.join(f'{key}, ' for key in parameters)})"
        if is_nonelike(kinds["size"]):
            lines += [f"out, failed = draw_one({given}, result_type)"]
        else:
            lines += ["out = np.empty(size, result_type)", f"failed = draw_into({given}, out)"]
        lines += ["raise_if(failed)", "return out"]
        names = {"np": np, "draw_one": _draw_one, "draw_into": _draw_into, "raise_if": _raise_if, "defaults": defaults}
        return _function(header, lines, names | {"result_type": _result_type(name, kinds["dtype"])})

    typer = _function(
        header, ["return implementation(locals())"], {"implementation": implementation, "defaults": defaults}
    )
    overload_method(ExactGeneratorType, name)(typer)


for _name in METHODS:
    _overload(_name)
