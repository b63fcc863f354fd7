"""The samplers of scipy.stats. Only this folder imports scipy, and only once that is in use.

`samplers.py` has one table of what stands in for each of scipy's sampling methods. `exactrand.stats` applies it to
subclasses, and `install()` to scipy's own classes.
"""
