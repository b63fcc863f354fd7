"""The block loops, built for any CPU."""

include "build.pxi"
