"""The generator's `choice` and `categorical`. They call _fill/vectors/compiled.pyx."""

# mypy: allow-untyped-calls, allow-untyped-decorators, disable-error-code="attr-defined"

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import intrinsic
from numba.np.numpy_support import as_dtype, is_nonelike

from exactrand._api.jit.calls import INT, bitgen_of, call_to_draw, function_from, is_omitted
from exactrand._api.jit.integers import draw_int64
from exactrand._api.jit.methods import method
from exactrand._api.jit.types import ExactGeneratorType
from exactrand._fill.vectors.compiled import NAMES

_SEQUENCES = types.List, types.ListType, types.UniTuple


@intrinsic
def _choose(
    _: Any, generator: Any, population: Any, replace: Any, shuffle: Any, name: Any, weights: Any, out: Any
) -> Any:
    """Returns an index, or the indices in `out` if that is not None; and whether it failed."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = [bitgen_of(context, builder, generator, arguments[0]), arguments[1]]
        given += [builder.zext(flag, INT) for flag in arguments[2:4]] + [arguments[4]]
        if weights == types.none:
            given += [cgutils.voidptr_t(None), INT(0), INT(0), cgutils.intp_t(0)]
        else:
            row, dtype = context.make_array(weights)(context, builder, arguments[5]), as_dtype(weights.dtype)
            given += [
                builder.bitcast(row.data, cgutils.voidptr_t),
                INT(ord(dtype.kind)),
                INT(dtype.itemsize),
                row.nitems,
            ]
        one = cgutils.alloca_once(builder, context.get_value_type(types.int64))
        if out == types.none:
            given += [one, cgutils.intp_t(1), INT(0)]
        else:
            array = context.make_array(out)(context, builder, arguments[6])
            given += [array.data, array.nitems, INT(1)]
        failed = call_to_draw(builder, "choose", given)
        return context.make_tuple(builder, signature.return_type, [builder.load(one), failed])

    kinds = generator, types.int64, types.boolean, types.boolean, types.int32, weights, out
    return types.Tuple([types.int64, types.boolean])(*kinds), generate


def _weights(called: str, **kinds: Any) -> tuple[str | None, list[str]]:
    """The name of the argument with the weights, and the lines that make a contiguous `row` of them."""
    given = [name for name, kind in kinds.items() if not is_nonelike(kind)]
    if len(given) > 1 or (called == "categorical" and not given):
        raise TypingError(f"{called}: give one of {', '.join(kinds)}; got {' and '.join(given) or 'none'}")
    if not given:
        return None, ["row = None"]
    (name,) = given
    kind = kinds[name]
    is_row = kind.ndim == 1 if isinstance(kind, types.Array) else isinstance(kind, _SEQUENCES)
    if not (is_row and isinstance(kind.dtype, (types.Float, types.Integer, types.Boolean))):
        raise TypingError(f"{called}: {name} must be one row of real numbers in compiled code, got {kind}")
    if isinstance(kind, types.Array):
        return name, [f"row = {name}" if kind.layout == "C" else f"row = np.ascontiguousarray({name})"]
    return name, [f"row = np.array([weight for weight in {name}])"]


def _indices(name: str | None, size: Any, options: str) -> list[str]:
    call = f"choose(self, population, {options}, {NAMES.index(name)}, row"
    if is_nonelike(size):
        return [f"indices, failed = {call}, None)"]
    return ["indices = np.empty(size, np.int64)", f"failed = {call}, indices)[1]"]


def _items(a: Any, size: Any) -> str:
    """As in numpy, they share no memory with `a`."""
    if not is_nonelike(size):
        if isinstance(a, types.Array):
            return "a[indices.ravel()].reshape(indices.shape + a.shape[1:])"
        return "np.array([a[index] for index in indices.ravel()]).reshape(indices.shape)"
    if isinstance(a, types.Array) and a.ndim > 1:
        return "a[indices].copy()"
    if isinstance(a.dtype, types.Record):
        raise TypingError("choice: compiled code cannot copy one record. Write a[rng.choice(len(a))], or give a size")
    return "a[indices]"


@method(ExactGeneratorType, "categorical")
def _categorical(self: Any, weights: Any = None, size: Any = None, log_weights: Any = None) -> Any:
    name, lines = _weights("categorical", weights=weights, log_weights=log_weights)
    lines += ["population = len(row)", *_indices(name, size, "True, True"), "return indices, failed"]
    return function_from("categorical(self, weights=None, size=None, log_weights=None)", lines, {"choose": _choose})


@method(ExactGeneratorType, "choice")
def _choice(
    self: Any,
    a: Any,
    size: Any = None,
    replace: Any = True,
    p: Any = None,
    axis: Any = 0,
    shuffle: Any = True,
    weights: Any = None,
    log_weights: Any = None,
) -> Any:
    if not (isinstance(a, (types.Integer, *_SEQUENCES)) or (isinstance(a, types.Array) and a.ndim)):
        raise TypingError(f"choice: a must be an integer, an array, or a list of one type in compiled code, got {a}")
    name, lines = _weights("choice", p=p, weights=weights, log_weights=log_weights)
    if not is_omitted(axis):
        lines += ["if axis != 0: raise ValueError('choice: axis must be 0 in compiled code, got', axis)"]
    lines += ["population = a" if isinstance(a, types.Integer) else "population = len(a)"]
    in_general = _indices(name, size, "replace, shuffle")
    if name is None:
        uniform = (
            "draw_int64(self, 0, population)" if is_nonelike(size) else "self.integers(0, population, size), False"
        )
        lines += ["if replace and population > 0:", f"    indices, failed = {uniform}", "else:"]
        in_general = [f"    {line}" for line in in_general]
    lines += in_general
    if isinstance(a, types.Integer):
        lines += ["return indices, failed"]
    else:
        lines += ["raise_if(failed)", f"return {_items(a, size)}, False"]
    header = "choice(self, a, size=None, replace=True, p=None, axis=0, shuffle=True, weights=None, log_weights=None)"
    return function_from(header, lines, {"choose": _choose, "draw_int64": draw_int64})
