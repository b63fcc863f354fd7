"""Coin-flip algorithms for a finite distribution, one to a file. `algorithms` builds them into one module."""
