"""The few mechanisms that all distributions share. Each is an exact definition and a fast filter for it."""
