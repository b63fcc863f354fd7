from collections.abc import Callable
from typing import Any

from exactrand._fill.arguments import Argument

ALPHA: Argument

dirichlet: Callable[..., Any]
legacy_dirichlet: Callable[..., Any]
