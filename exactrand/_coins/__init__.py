"""The algorithms that only compare digits, in any base. `Coins` and the named methods run them.

This folder has lazy reals and the coins that all of them build on. The algorithms are sorted by their result:
`continuous`, `counts` and `finite`.
"""
