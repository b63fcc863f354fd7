# It has no Cython module.
