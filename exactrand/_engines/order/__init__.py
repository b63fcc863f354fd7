"""Weighted draws without replacement, as one sort."""
