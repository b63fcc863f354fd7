"""Coin-flip algorithms that end in a lazy real, one to a file. `algorithms` makes objects of them.

`pieces`, `pivot` and `user_slope` set up Duchon's method for a given equation.
"""
