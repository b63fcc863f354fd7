"""Spawning from seed sequences that threads may share."""

import os
import threading
from typing import Any

# A SeedSequence counts its children without a lock, and generators may share one.
_lock = threading.RLock()


def spawn(parent: Any, count: int) -> list[Any]:
    """The children of a bit generator or a seed sequence."""
    with _lock:
        return list(parent.spawn(count))


def _renew_lock() -> None:
    """The thread that held it does not exist in a forked child."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
