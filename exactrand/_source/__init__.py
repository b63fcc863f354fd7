"""Random bits, and the machine that they are read on.

`words` reads 64-bit words from a bit generator, and `digits` cuts words or a tape into digits of any base.
`float_mode` and `platform.h` hold the processor and the compiler to the arithmetic that the proofs assume.
"""
