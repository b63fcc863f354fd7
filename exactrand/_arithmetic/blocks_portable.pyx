"""The block kernels, built for any CPU."""

include "blocks.pxi"
