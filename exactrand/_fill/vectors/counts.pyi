from collections.abc import Callable
from typing import Any

from exactrand._fill.arguments import Argument

CATEGORIES: Argument
COLORS: Argument

categorical: Callable[..., Any]
legacy_multinomial: Callable[..., Any]
multinomial: Callable[..., Any]
multivariate_hypergeometric: Callable[..., Any]
