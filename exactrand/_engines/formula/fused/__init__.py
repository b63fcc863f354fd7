"""The first tier of a formula's filter: about 68 bits, or plain doubles, with error bounds fixed in advance.

planner.py          turns a formula into instructions, and works out those bounds
listing.py          gives the instructions their rows
instructions.pxd    the instruction set
pairs.pxd           its arithmetic, and `functions.pxd` its exp, log and sin
blocks.pxi          the loops that run it
kernel.pyx          a plan, ready to run
"""
