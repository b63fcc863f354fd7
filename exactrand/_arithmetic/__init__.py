"""The two arithmetics of the library: `exact`, which definitions compute in, and `fast`, which filters do."""
