"""The first tier of a formula's filter: about 68 bits, or plain doubles, with error bounds fixed in advance.

planner.py          turns a formula into instructions, and `estimates.py` works out those bounds
listing.py          gives the instructions their rows
instructions.pxd    the instruction set
pairs.pxd           its arithmetic, `functions.pxd` its exp and log, and `angles.pxd` its sin and arctan
blocks.pxi          the loops that run it
kernel.pyx          a plan, ready to run
"""
