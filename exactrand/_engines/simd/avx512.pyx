"""The block loops, built for AVX-512."""

include "build.pxi"
