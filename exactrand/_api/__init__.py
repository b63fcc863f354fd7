"""The public classes: their signatures, their docstrings and their pickles."""
