"""The public classes: typed, documented Python."""
