"""Each one-dimensional law calls its straight-line code, or else `fill` in native.pyx."""

# mypy: allow-untyped-calls, allow-untyped-decorators, disable-error-code="attr-defined"

import inspect
import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic
from numba.np.numpy_support import as_dtype, is_nonelike

from exactrand._api.jit.calls import INT, WORD, bitgen_of, call, call_to_draw, fields_of, function_from, law_number
from exactrand._api.laws import LAWS, OTHERS

# The enumerations and the struct of native.pxd.
_RESULT_TYPES = {types.float64: 0, types.float32: 1, types.int64: 3}
_REAL, _SIGNED, _UNSIGNED = range(3)
_DOUBLE = ir.DoubleType()
_NUMBER = ir.LiteralStructType([_DOUBLE, WORD, INT])

# Of the straight-line code. Cached code has these too, so a `Tape` may never outgrow this room.
_SINGLE_PARAMETERS = 3
_TAPE_WORDS = 64
_EXACT_INTEGERS = 2**53
_INFINITY_BITS = 0x7FF << 52
_RESULT = ir.LiteralStructType([_DOUBLE])  # it is returned as a double is, but `fastmath` does not mark it as never NaN

_SINGLE_FRACTION_BITS = 23
_LEAST_SINGLE = 2.0**-149


def _widened(builder: Any, single: Any) -> Any:
    """A subnormal is widened by its bits, as the caller's floating-point mode might take it for 0."""
    bits = builder.bitcast(single, INT)
    size = builder.and_(bits, INT(2**31 - 1))
    sign = builder.select(builder.icmp_signed("<", bits, INT(0)), _DOUBLE(-1), _DOUBLE(1))
    subnormal = builder.fmul(builder.sitofp(size, _DOUBLE), builder.fmul(sign, _DOUBLE(_LEAST_SINGLE)))
    is_subnormal = builder.icmp_signed("<", size, INT(2**_SINGLE_FRACTION_BITS))
    return builder.select(is_subnormal, subnormal, builder.fpext(single, _DOUBLE))


def _as_parameter(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """As `as_parameter` in the straight-line code's entry.pxd."""
    if isinstance(kind, types.Float):
        return _widened(builder, value) if kind == types.float32 else context.cast(builder, value, kind, types.float64)
    whole = context.cast(builder, value, kind, types.int64)
    lifted = whole if kind == types.uint64 else builder.add(whole, WORD(_EXACT_INTEGERS // 2))
    fits = builder.icmp_unsigned("<", lifted, WORD(_EXACT_INTEGERS))
    return builder.select(fits, builder.sitofp(whole, _DOUBLE), _DOUBLE(math.nan))


def numbers_of(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """A tuple of parameters, as an array of native.pxd's `Number` and its length."""
    numbers = cgutils.alloca_once(builder, _NUMBER, size=max(len(kinds), 1))
    for place, (kind, value) in enumerate(zip(kinds, cgutils.unpack_tuple(builder, values), strict=True)):
        if isinstance(kind, types.Float):
            number = builder.insert_value(_NUMBER([0, 0, _REAL]), _as_parameter(context, builder, kind, value), 0)
        else:
            number = _NUMBER([0, 0, _UNSIGNED if kind == types.uint64 else _SIGNED])
            number = builder.insert_value(number, context.cast(builder, value, kind, types.int64), 1)
        builder.store(number, cgutils.gep(builder, numbers, place))
    return [numbers, INT(len(kinds))]


def results_of(builder: Any, result_type: Any, out: Any, count: Any) -> list[Any]:
    return [INT(_RESULT_TYPES[result_type]), builder.bitcast(out, cgutils.voidptr_t), count]


def _call_fill(
    context: Any, builder: Any, signature: Any, arguments: Any, out: Any, count: Any, result_type: Any, *tape: Any
) -> Any:
    """The first three arguments are the source, the law and a tuple of parameters. Returns whether it failed."""
    given = [arguments[1], bitgen_of(context, builder, signature.args[0], arguments[0])]
    given += numbers_of(context, builder, signature.args[2], arguments[2])
    given += results_of(builder, result_type, out, count)
    return call_to_draw(builder, "fill_after" if tape else "fill", [*given, *tape])


@cache
def _single_of(law: str) -> Any:
    """`_draw_one` for a law's own dtype. Its NaN is told by the bits, which `fastmath` leaves alone."""

    @intrinsic
    def draw(_: Any, source: Any, number: Any, parameters: Any, dtype: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = zip(parameters, cgutils.unpack_tuple(builder, arguments[2]), strict=True)
            given = [_as_parameter(context, builder, *pair) for pair in values]
            given += [_DOUBLE(ir.Undefined)] * (_SINGLE_PARAMETERS - len(given))
            tape = cgutils.alloca_once(builder, WORD, size=_TAPE_WORDS)
            state, next_word, *_ = fields_of(context, builder, source, arguments[0])
            value = builder.extract_value(call(builder, f"single_{law}", _RESULT, [state, next_word, tape, *given]), 0)
            size = builder.shl(builder.bitcast(value, WORD), WORD(1))
            is_open = builder.icmp_unsigned(">", size, WORD(_INFINITY_BITS << 1))
            result = cgutils.alloca_once_value(builder, builder.fptosi(value, WORD) if LAWS[law].integer else value)
            failed = cgutils.alloca_once_value(builder, cgutils.false_bit)
            with cgutils.if_unlikely(builder, is_open):
                out, one = cgutils.alloca_once(builder, result.type.pointee), cgutils.intp_t(1)
                builder.store(_call_fill(context, builder, signature, arguments, out, one, dtype.dtype, tape), failed)
                builder.store(builder.load(out), result)
            return context.make_tuple(builder, signature.return_type, [builder.load(result), builder.load(failed)])

        return types.Tuple([dtype.dtype, types.boolean])(source, types.int32, parameters, dtype), generate

    return draw


@intrinsic
def _draw_one(_: Any, source: Any, law: Any, parameters: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out = cgutils.alloca_once(builder, context.get_value_type(dtype.dtype))
        failed = _call_fill(context, builder, signature, arguments, out, cgutils.intp_t(1), dtype.dtype)
        return context.make_tuple(builder, signature.return_type, [builder.load(out), failed])

    return types.Tuple([dtype.dtype, types.boolean])(source, types.int32, parameters, dtype), generate


@intrinsic
def _draw_into(_: Any, source: Any, law: Any, parameters: Any, out: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(out)(context, builder, arguments[3])
        return _call_fill(context, builder, signature, arguments, array.data, array.nitems, out.dtype)

    return types.boolean(source, types.int32, parameters, out), generate


def dtype_of(kind: Any) -> np.dtype[Any]:
    """That for which an argument of this type stands."""
    given = kind.value if isinstance(kind, types.Omitted) else kind
    if isinstance(given, types.Function) and given.typing_key in (int, bool):
        given = given.typing_key
    return np.dtype(as_dtype(given.dtype) if isinstance(given, types.DTypeSpec) else given)


def result_type_of(name: str, is_integer: bool, dtype: Any) -> Any:
    allowed = [np.int64] if is_integer else [np.float64, np.float32]
    found = allowed[0] if dtype is None else dtype_of(dtype).type
    if found not in allowed:
        raise TypingError(f"{name}: dtype must be {' or '.join(x.__name__ for x in allowed)}, got {found.__name__}")
    return found


def check_scalars(name: str, kinds: dict[str, Any]) -> None:
    for key, kind in kinds.items():
        if not isinstance(kind, (types.Float, types.Integer, types.Boolean, types.Omitted, int, float)):
            raise TypingError(f"{name}: {key} must be a real scalar in compiled code, got {kind}")


def _chosen(name: str, law: str, parameters: list[str], kinds: dict[str, Any]) -> tuple[str, list[str]]:
    """The law and the text of its arguments, where a keyword may stand in for the last parameter."""
    if law not in OTHERS:
        return law, parameters
    other, (*first, last) = OTHERS[law], parameters
    given = [key for key in (last, other.name) if not is_nonelike(kinds[key])]
    if len(given) == 2 or (not given and other.default is None):
        raise TypingError(f"{name}() takes one of {last} and {other.name}, got {'both' if given else 'neither'}")
    return f"{law}/{other.name}" if other.name in given else law, [*first, *(given or [repr(other.default)])]


def typer_for(name: str, own_law: str, signature: inspect.Signature) -> Callable[..., Any]:
    """What `method` takes; or what numba's `overload` does, for a function that draws from numba's own state.

    It has the given parameters but `out`, and none is keyword-only, as numba has no such thing.
    """
    declared = [x for x in signature.parameters.values() if x.name != "out"]
    defaults = {x.name: x.default for x in declared if x.default is not x.empty}
    listed = (f"{x.name}=defaults[{x.name!r}]" if x.name in defaults else x.name for x in declared)
    header = f"{name}({', '.join(listed)})"
    source = "self" if declared[0].name == "self" else "None"
    own_parameters = [x.name for x in declared if x.name != "self"][: len(LAWS[own_law].parameters)]

    def implementation(kinds: dict[str, Any]) -> Callable[..., Any]:
        law, parameters = _chosen(name, own_law, own_parameters, kinds)
        choices = {"auto": law, **{key: f"{law}/{key}" for key in LAWS[law].methods}}
        check_scalars(name, {key: kinds[key] for key in kinds.keys() & parameters})
        lines = [f"law = law_number({law!r})"]
        names_a_method = not isinstance(kinds.get("method", ""), (str, types.Omitted))
        if names_a_method:
            message = f"method must be one of {', '.join(map(repr, choices))}"
            lines = [f"if method not in {tuple(choices)}: raise ValueError({message!r})", *lines]
            lines += [f"if method == {key!r}: law = law_number({other!r})" for key, other in choices.items()]
        given = f"{source}, law, ({''.join(f'{key}, ' for key in parameters)})"
        if is_nonelike(kinds["size"]):
            lines += [f"out, failed = draw_one({given}, result_type)"]
        else:
            lines += ["out = np.empty(size, result_type)", f"failed = draw_into({given}, out)"]
        lines += ["return out, failed"] if source == "self" else ["raise_if(failed)", "return out"]
        result_type = result_type_of(name, LAWS[law].integer, kinds.get("dtype"))
        is_single = not names_a_method and result_type != np.float32 and len(parameters) <= _SINGLE_PARAMETERS
        names = {"draw_one": _single_of(law) if is_single else _draw_one, "draw_into": _draw_into}
        names |= {"law_number": law_number, "defaults": defaults, "result_type": result_type}
        return function_from(header, lines, names)

    names = {"implementation": implementation, "defaults": defaults}
    return function_from(header, ["return implementation(locals())"], names)
