"""A finite distribution with any weights: an alias table in whole units, with nothing normalised.

`rows` and `exact_rows` read weights in each of their forms, for this engine, `categorical` and `marginals`.
`log_table` is the alias table for weights that are given as logarithms.
"""
