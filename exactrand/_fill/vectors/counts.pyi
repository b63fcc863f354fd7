from collections.abc import Callable
from typing import Any

categorical: Callable[..., Any]
multinomial: Callable[..., Any]
multivariate_hypergeometric: Callable[..., Any]
