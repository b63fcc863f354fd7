"""Partly known reals: fast enclosures, the exact fallback, and rounding to a format."""
