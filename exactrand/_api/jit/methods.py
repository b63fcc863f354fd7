"""Methods that raise in their caller's own code.

numba counts references around each call that may raise, which costs more than a draw. It leaves that out if the
branch that raises is in the same function. So a method's overload only says whether it failed.
"""

# mypy: allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any
# mypy: disable-error-code="attr-defined, override"

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, overload

from exactrand._api.jit.calls import raise_where

Typer = Callable[..., Any]


def method(kind: Any, name: str) -> Callable[[Typer], Typer]:
    """As numba's `overload_method`, for an implementation that returns its result and whether it failed.

    Arguments are bound to the implementation, whose parameters need not be the typer's.
    """

    def register(typer: Typer) -> Typer:
        overload(typer, strict=False)(typer)
        found: dict[tuple[Any, ...], tuple[Any, Any]] = {}

        def bound_to(owner: Any) -> Any:
            class Method(AbstractTemplate):
                key = kind, name

                def generic(self, given: Any, named: Any) -> Any:
                    function = self.context.resolve_value_type(typer)
                    signature = function.get_call_type(self.context, (owner, *given), named)
                    found[signature.args] = function, signature
                    return signature.replace(return_type=signature.return_type[0]).as_method()

            return types.BoundFunction(Method, owner)

        @infer_getattr
        class Attribute(AttributeTemplate):
            key = kind

            def generic_resolve(self, owner: Any, attribute: str) -> Any:
                return bound_to(owner) if attribute == name else None

        @lower_builtin((kind, name), kind, types.VarArg(types.Any))
        def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            implementation = context.get_function(*found[signature.args])
            context.add_linking_libs(getattr(implementation, "libs", ()))
            result, failed = cgutils.unpack_tuple(builder, implementation(builder, arguments))
            raise_where(context, builder, failed)
            return result

        return typer

    return register
