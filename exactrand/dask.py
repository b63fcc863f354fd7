"""Lazy, chunked arrays of exact variates, for Dask.

Each call spawns one child of the seed, and each chunk one child of that. So values depend only on the seed,
the order of calls and the chunks: not on the scheduler, a retry or a second `compute`.
"""

try:
    from exactrand._api.parallel.lazy import Generator, default_rng
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        'exactrand.dask needs Dask; install the extra with: pip install "exactrand[dask]"', name=error.name
    ) from error

__all__ = ["Generator", "default_rng"]
