"""Tables and the samplers of users' laws. Compiled code holds a sampler's `Handle`, and calls _fill/bare.pyx."""

# mypy: allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any, disable-error-code="attr-defined"

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.core.imputils import lower_constant
from numba.extending import NativeValue, box, intrinsic, models, register_model, typeof_impl, unbox
from numba.np.numpy_support import is_nonelike

from exactrand._api.compilable import Compilable, Outline
from exactrand._api.jit.calls import bitgen_of, call_to_draw, function_from
from exactrand._api.jit.laws import check_scalars, dtype_of, numbers_of, result_type_of, results_of
from exactrand._api.jit.methods import method
from exactrand._fill.bare import HAS_SUPPORT, IS_FLOAT


class SamplerType(types.Type):
    """Samplers that are called in the same way share their compiled code."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        super().__init__(f"exactrand.Sampler{tuple(outline)}")


@register_model(SamplerType)
class _Model(models.StructModel):
    """`meminfo` keeps the handle alive, and that its sampler."""

    def __init__(self, manager: Any, kind: Any) -> None:
        fields = [
            ("meminfo", types.MemInfoPointer(types.voidptr)),
            ("parent", types.pyobject),
            ("handle", types.voidptr),
        ]
        super().__init__(manager, kind, fields)


@typeof_impl.register(Compilable)
def _type_of(sampler: Compilable, context: Any) -> Any:
    """numba's dispatcher looks for this attribute first, which is far quicker."""
    sampler._numba_type_ = SamplerType(sampler._outline())
    return sampler._numba_type_


@unbox(SamplerType)
def _unbox(kind: Any, sampler: Any, c: Any) -> Any:
    fields = cgutils.create_struct_proxy(kind)(c.context, c.builder)
    handle = c.pyapi.object_getattr_string(sampler, "_handle")
    with c.builder.if_then(cgutils.is_not_null(c.builder, handle)):
        fields.meminfo = c.pyapi.nrt_meminfo_new_from_pyobject(cgutils.voidptr_t(None), handle)
        fields.parent, fields.handle = sampler, handle
        c.pyapi.decref(handle)
    return NativeValue(fields._getvalue(), is_error=cgutils.is_null(c.builder, handle))


@box(SamplerType)
def _box(kind: Any, value: Any, c: Any) -> Any:
    sampler = cgutils.create_struct_proxy(kind)(c.context, c.builder, value=value).parent
    c.pyapi.incref(sampler)
    c.context.nrt.decref(c.builder, kind, value)
    return sampler


_frozen: dict[int, Any] = {}  # compiled code is never freed, so neither is a global that it names


@lower_constant(SamplerType)
def _freeze(context: Any, builder: Any, kind: Any, sampler: Compilable) -> Any:
    handle = sampler._handle
    _frozen[id(handle)] = handle
    fields = cgutils.create_struct_proxy(kind)(context, builder)
    fields.parent, fields.handle = (context.add_dynamic_addr(builder, id(x), info=str(kind)) for x in (sampler, handle))
    return fields._getvalue()


@intrinsic
def _draw(_: Any, sampler: Any, form: Any, generator: Any, parameters: Any, dtype: Any, out: Any) -> Any:
    """Returns a sample, or fills `out` if that is not None; and whether it failed."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        handle = cgutils.create_struct_proxy(sampler)(context, builder, value=arguments[0]).handle
        one = cgutils.alloca_once(builder, context.get_value_type(dtype.dtype))
        place = one, cgutils.intp_t(1)
        if out != types.none:
            array = context.make_array(out)(context, builder, arguments[5])
            place = array.data, array.nitems
        given = [handle, arguments[1], bitgen_of(context, builder, generator, arguments[2])]
        given += numbers_of(context, builder, parameters, arguments[3]) + results_of(builder, dtype.dtype, *place)
        failed = call_to_draw(builder, "fill_from_handle", given)
        return context.make_tuple(builder, signature.return_type, [builder.load(one), failed])

    return types.Tuple([dtype.dtype, types.boolean])(sampler, types.int32, generator, parameters, dtype, out), generate


@method(SamplerType, "sample")
def _sample(self: Any, *given: Any, **named: Any) -> Any:
    names, is_whole, takes_floats, takes_support = self.outline
    header = ["rng", "size", "dtype", *["support"] * takes_support, *names]
    kinds = dict(zip(header, given, strict=False)) | named
    if kinds.keys() - header or any(is_nonelike(kinds.get(name)) for name in names):
        raise TypingError(f"sample takes {', '.join(header)} in compiled code; got {', '.join(kinds)}")
    if not isinstance(kinds.get("rng"), types.NumPyRandomGeneratorType):
        raise TypingError(f"sample: rng must be a Generator, got {kinds.get('rng')}")
    check_scalars("sample", {name: kinds[name] for name in names})
    values, form = list(names), 0

    if not is_nonelike(support := kinds.get("support") if takes_support else None):
        if not (isinstance(support, types.BaseTuple) and len(support) == 2):
            raise TypingError(f"sample: support must be a pair (low, high), got {support}")
        check_scalars("sample", {f"support[{i}]": end for i, end in enumerate(kinds["support"])})
        values, form = [*names, "support[0]", "support[1]"], HAS_SUPPORT

    dtype = None if is_nonelike(kinds.get("dtype")) else kinds["dtype"]
    is_float = not is_whole or (takes_floats and dtype is not None and dtype_of(dtype).kind == "f")
    call = f"_draw(_self, {form | IS_FLOAT * is_float}, rng, ({''.join(f'{x}, ' for x in values)}), _kind"
    if is_nonelike(kinds.get("size")):
        lines = [f"_out, _failed = {call}, None)"]
    else:
        lines = ["_out = _empty(size, _kind)", f"_failed = {call}, _out)[1]"]
    known = {"_draw": _draw, "_kind": result_type_of("sample", not is_float, dtype), "_empty": np.empty}
    declared = ", ".join(f"{name}=None" for name in header)
    return function_from(f"sample(_self, {declared})", [*lines, "return _out, _failed"], known)
