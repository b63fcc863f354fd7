"""The block kernels, built for AVX-512."""

include "build.pxi"
