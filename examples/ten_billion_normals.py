"""Reduce 10**10 normals, which would fill 80 GB, a chunk at a time. It needs the dask extra.

An argument sets another count: python examples/ten_billion_normals.py 1e8
"""

import sys

import dask
from dask.diagnostics import ProgressBar

import exactrand.dask

count = int(float(sys.argv[1])) if sys.argv[1:] else 10**10
x = exactrand.dask.default_rng(2026).standard_normal(count, chunks=5 * 10**6)

with ProgressBar():
    mean, square, largest = dask.compute(x.mean(), (x * x).mean(), x.max())
print(f"{count:,} normals: mean {mean:.2e}, variance {square - mean**2:.6f}, largest {largest:.3f}")
