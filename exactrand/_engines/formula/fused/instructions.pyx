"""The codes of instructions.pxd, for Python."""
