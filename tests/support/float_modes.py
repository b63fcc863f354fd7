"""Floating-point modes, set through the C library as another library would set them."""

import contextlib
import ctypes
import ctypes.util
import platform
import sys

# The control register's place in glibc's fenv_t, in 32-bit words, and the bits that each mode sets there.
_REGISTERS = {
    "x86_64": (7, {"flush to zero": 0x8040, "down": 0x2000, "up": 0x4000, "toward zero": 0x6000}),
    "aarch64": (0, {"flush to zero": 1 << 24, "up": 1 << 22, "down": 2 << 22, "toward zero": 3 << 22}),
}
_PLACE, MODES = _REGISTERS.get(platform.machine() if sys.platform == "linux" else None, (0, {}))
_libm = ctypes.CDLL(ctypes.util.find_library("m")) if MODES else None


def _environment():
    environment = (ctypes.c_uint32 * 8)()
    _libm.fegetenv(environment)
    return environment


def mode_bits():
    return _environment()[_PLACE] & (MODES["flush to zero"] | MODES["toward zero"])


@contextlib.contextmanager
def float_mode(name):
    saved, changed = _environment(), _environment()
    changed[_PLACE] |= MODES[name]
    _libm.fesetenv(changed)
    try:
        yield
    finally:
        _libm.fesetenv(saved)
