"""Which regime a law's parameters are in. A *guard* is a Python `if` on them, and is decided exactly.

Its filter first tries *rough* numbers, a double and a bound on its error, and then the formula engine's balls.
"""
