"""numba drops an error that is raised in a `prange` loop. _fill/bare.pyx keeps ours, and this raises it after."""

# mypy: allow-untyped-calls, disable-error-code="attr-defined"

from typing import Any

from llvmlite import binding, ir  # type: ignore[import-untyped]
from numba.core import cgutils
from numba.extending import get_cython_function_address
from numba.parfors import parfor_lowering

FILL, _RAISE_KEPT = "exactrand_native_fill", "exactrand_raise_kept"
binding.add_symbol(FILL, get_cython_function_address("exactrand.native", "fill"))
binding.add_symbol(_RAISE_KEPT, get_cython_function_address("exactrand._fill.bare", "raise_kept_error"))

_call_loop = parfor_lowering.call_parallel_gufunc


def _call_loop_and_check(lowerer: Any, body: Any, *arguments: Any, **options: Any) -> None:
    """numba has no hook here, so this takes the place of its function. Loops that do not draw from us are as before."""
    _call_loop(lowerer, body, *arguments, **options)
    if FILL in body.library.get_llvm_str():
        builder = lowerer.builder
        check = cgutils.get_or_insert_function(builder.module, ir.FunctionType(ir.IntType(32), []), _RAISE_KEPT)
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, builder.call(check, []))):
            lowerer.context.call_conv.return_exc(builder)


parfor_lowering.call_parallel_gufunc = _call_loop_and_check  # type: ignore[assignment]
