"""The codes of the operations on blocks of balls, for Python. They are declared in operations.pxd."""
