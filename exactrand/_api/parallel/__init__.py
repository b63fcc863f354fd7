"""Generators that fill an array in chunks, each from its own stream: lazily for Dask, or on threads."""
