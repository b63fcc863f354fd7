# mypy: disable-error-code="import-untyped"

from typing import Any

from scipy.stats import *  # noqa: F403

def __getattr__(name: str) -> Any: ...
