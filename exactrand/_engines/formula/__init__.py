"""Any law that is a formula in basic variates, with conditions on which an attempt is kept.

`graph` records a formula, `program` orders it, and `layout` gives it registers for the filter. `affine` is a
shorter filter for loc + scale * X.
"""
