"""The Generator's methods, by family. Each is a signature, a docstring, and a call of the driver."""
