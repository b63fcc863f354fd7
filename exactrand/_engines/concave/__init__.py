"""A density whose parameters may be new on each draw, by rejection under an envelope that its concavity proves.

It needs the density of x, of log x or of logit x to be log-concave, and then costs a few microseconds for each set of
parameters. Any other density gets the table of the `density` engine.

family.py       the density in each of those variables, and its table for some parameters
envelope.pyx    proves the concavity, finds the mode, and lays blocks on each side of it
definition.py   what is sampled, and `filter.pyx` its short cut; `squeeze.pxd` speeds that up in bulk
needs.py        builds the tables of a call before it starts; `foreseen.pyx` holds them for the filter
"""
