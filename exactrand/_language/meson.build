# It is all Python.
