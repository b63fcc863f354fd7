"""The block kernels, built for AVX2 and FMA."""

include "build.pxi"
