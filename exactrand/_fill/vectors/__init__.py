"""The arguments of the laws whose parameters are vectors or matrices, which may come in batches.

`call` checks shapes and fills the result. Each other module reads one law's arguments and makes its sampler.
"""
