"""Any law that is a formula in basic variates, with conditions on which an attempt is kept.

`graph` records a formula, and `program` orders it. The filter has two tiers, `fused` and `balls`. `mixture` runs
parameter arrays that mix regimes or may reject.
"""
