"""Inversion of a user's CDF. It calls the user's Python, so it has no filter; `search` finds the float."""
