"""The generator's `integers`, `shuffle` and `permutation`. They call _fill/integers/compiled.pyx."""

# mypy: allow-untyped-calls, allow-untyped-decorators, disable-error-code="attr-defined, call-arg, var-annotated"

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic, overload_method
from numba.np.numpy_support import as_dtype, is_nonelike

from exactrand._api.jit.calls import INT, WORD, bitgen_of, call_to_draw, function_from, is_omitted, raise_if
from exactrand._api.jit.laws import dtype_of
from exactrand._api.jit.methods import method
from exactrand._api.jit.types import ExactGeneratorType


def _call_integers(context: Any, builder: Any, signature: Any, arguments: Any, out: Any, count: Any, item: Any) -> Any:
    """The first four arguments are the generator, the two bounds and `endpoint`."""
    given = [bitgen_of(context, builder, signature.args[0], arguments[0])]
    for kind, bound in zip(signature.args[1:3], arguments[1:3], strict=True):
        bits = context.cast(builder, bound, kind, types.int64)
        is_negative = cgutils.false_bit if kind == types.uint64 else builder.icmp_signed("<", bits, WORD(0))
        given += [builder.zext(is_negative, INT), bits]
    dtype = as_dtype(item)
    given += [builder.zext(arguments[3], INT), INT(ord(dtype.kind)), INT(dtype.itemsize)]
    return call_to_draw(builder, "integers", [*given, builder.bitcast(out, cgutils.voidptr_t), count])


@intrinsic
def _draw_one(_: Any, generator: Any, low: Any, high: Any, endpoint: Any, dtype: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out = cgutils.alloca_once(builder, context.get_data_type(dtype.dtype))
        failed = _call_integers(context, builder, signature, arguments, out, cgutils.intp_t(1), dtype.dtype)
        value = context.unpack_value(builder, dtype.dtype, out)
        return context.make_tuple(builder, signature.return_type, [value, failed])

    return types.Tuple([dtype.dtype, types.boolean])(generator, low, high, types.boolean, dtype), generate


@intrinsic
def draw_int64(_: Any, generator: Any, low: Any, high: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        out = cgutils.alloca_once(builder, WORD)
        given = [bitgen_of(context, builder, generator, arguments[0]), *arguments[1:], out]
        failed = call_to_draw(builder, "one_integer", given)
        return context.make_tuple(builder, signature.return_type, [builder.load(out), failed])

    return types.Tuple([types.int64, types.boolean])(generator, types.int64, types.int64), generate


@intrinsic
def _draw_into(_: Any, generator: Any, low: Any, high: Any, endpoint: Any, out: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(out)(context, builder, arguments[4])
        return _call_integers(context, builder, signature, arguments, array.data, array.nitems, out.dtype)

    return types.boolean(generator, low, high, types.boolean, out), generate


def _check_whole(called: str, **kinds: Any) -> None:
    for name, kind in kinds.items():
        if not isinstance(kind, (types.Integer, types.Boolean, types.Omitted, int)):
            raise TypingError(f"{called}: {name} must be an integer scalar in compiled code, got {kind}")


@method(ExactGeneratorType, "integers")
def _integers(
    self: Any, low: Any, high: Any = None, size: Any = None, dtype: Any = np.int64, endpoint: Any = False
) -> Any:
    _check_whole("integers", low=low, high=0 if is_nonelike(high) else high, endpoint=endpoint)
    if dtype_of(dtype).kind not in "iub":
        raise TypingError(f"integers: dtype must be an integer type or bool, got {dtype_of(dtype)}")
    item = dtype_of(dtype).type

    ends = "0, low" if is_nonelike(high) else "low, high"
    if not is_nonelike(size):
        lines = ["out = np.empty(size, item)", f"failed = draw_into(self, {ends}, endpoint, out)"]
    elif item is np.int64 and is_omitted(endpoint) and types.uint64 not in (low, high):
        lines = [f"out, failed = draw_int64(self, {ends})"]
    else:
        lines = [f"out, failed = draw_one(self, {ends}, endpoint, item)"]
    names = {"item": item, "draw_one": _draw_one, "draw_int64": draw_int64, "draw_into": _draw_into}
    header = "integers(self, low, high=None, size=None, dtype=item, endpoint=False)"
    return function_from(header, [*lines, "return out, failed"], names)


@intrinsic
def _shuffle_along(_: Any, generator: Any, x: Any, axis: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(x)(context, builder, arguments[1])
        shape, strides = (cgutils.alloca_once_value(builder, lengths) for lengths in (array.shape, array.strides))
        data, shape, strides = (builder.bitcast(place, cgutils.voidptr_t) for place in (array.data, shape, strides))
        bitgen = bitgen_of(context, builder, generator, arguments[0])
        given = [bitgen, data, array.itemsize, INT(x.ndim), shape, strides, arguments[2]]
        return call_to_draw(builder, "shuffle", given)

    return types.boolean(generator, x, types.int32), generate


@overload_method(ExactGeneratorType, "shuffle")
def _shuffle(self: Any, x: Any, axis: Any = 0) -> Any:
    _check_whole("shuffle", axis=axis)
    if not (isinstance(x, types.Array) and x.mutable):
        raise TypingError(f"shuffle: x must be a writable array in compiled code, got {x}")

    def shuffle(self: Any, x: Any, axis: Any = 0) -> None:
        if not -x.ndim <= axis < x.ndim:
            raise IndexError("axis is out of bounds for x, got", axis)
        raise_if(_shuffle_along(self, x, np.int32(axis + x.ndim if axis < 0 else axis)))

    return shuffle


@overload_method(ExactGeneratorType, "permutation")
def _permutation(self: Any, x: Any, axis: Any = 0) -> Any:
    def of_indices(self: Any, x: Any, axis: Any = 0) -> Any:
        order = np.arange(x)
        self.shuffle(order)
        return order

    def of_array(self: Any, x: Any, axis: Any = 0) -> Any:
        copy = x.copy()
        self.shuffle(copy, axis)
        if copy.size == 0:  # numpy draws the order even so
            self.shuffle(np.arange(copy.shape[axis]))
        return copy

    if not isinstance(x, (types.Integer, types.Array)):
        raise TypingError(f"permutation: x must be an integer or an array in compiled code, got {x}")
    return of_indices if isinstance(x, types.Integer) else of_array
