"""The block kernels, built for any CPU."""

include "build.pxi"
