"""The block loops, built for AVX2 and FMA."""

include "build.pxi"
