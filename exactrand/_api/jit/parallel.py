"""numba drops an error that is raised in a `prange` loop. _fill/bare.pyx keeps ours, and this raises it after."""

# mypy: allow-untyped-calls, disable-error-code="attr-defined"

from typing import Any

from llvmlite import binding, ir  # type: ignore[import-untyped]
from numba.core import cgutils
from numba.extending import get_cython_function_address
from numba.parfors import parfor_lowering

from exactrand._api.jit.calls import DRAWING

for _name in "errors_so_far", "raise_error_since":
    binding.add_symbol(f"exactrand_{_name}", get_cython_function_address("exactrand._fill.bare", _name))

_call_loop = parfor_lowering.call_parallel_gufunc


def _call(builder: Any, name: str, result_bits: int, *arguments: Any) -> Any:
    kind = ir.FunctionType(ir.IntType(result_bits), [x.type for x in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"exactrand_{name}"), arguments)


def _call_loop_and_check(lowerer: Any, body: Any, *arguments: Any, **options: Any) -> None:
    """numba has no hook here, so this takes the place of its function. Loops that do not draw from us are as before."""
    if DRAWING not in body.library.get_llvm_str():
        _call_loop(lowerer, body, *arguments, **options)
        return
    builder = lowerer.builder
    earlier = _call(builder, "errors_so_far", 64)
    _call_loop(lowerer, body, *arguments, **options)
    with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, _call(builder, "raise_error_since", 32, earlier))):
        lowerer.context.call_conv.return_exc(builder)


parfor_lowering.call_parallel_gufunc = _call_loop_and_check  # type: ignore[assignment]
