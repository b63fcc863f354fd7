"""Any law that is a formula in basic variates, with conditions on which an attempt is kept.

`program` orders a traced formula. The filter has two tiers, `fused` and `balls`, which `tiers` runs in turn.
`staged` runs a formula whose draws depend on earlier ones, and `mixture` parameter arrays that mix regimes or may
reject.
"""
