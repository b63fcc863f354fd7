"""One sample in straight-line code, for numpy's laws. It is a filter like any other: it may give up, but never differs.

entry.pxd       what a caller passes, and gets back
runs.pxd        the samples of a small job, one by one
draws.pxi       words and basic variates, one at a time
engines.pxi     the regimes that are not formulas
tables.pxi      the fused tier's instructions that look into a table
laws.pxi        each law's checks, guards and fused plans, as tools/write_single.py writes them out
straight.pyx    builds those, and offers them by name
"""
