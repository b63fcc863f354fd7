"""Exact random variates, rounded once."""
