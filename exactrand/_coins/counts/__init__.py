"""Coin-flip algorithms that end in a count or a truth value. `algorithms` offers them to Python."""
