# Only Python.
