"""A generator that fills large arrays on several threads.

A large call is cut into chunks by its shape alone, and each chunk is drawn from its own spawned stream. So the
values never depend on the number of workers.
"""

from exactrand._api.parallel.threads import Generator, default_rng

__all__ = ["Generator", "default_rng"]
