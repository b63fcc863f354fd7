cimport numpy as cnp

from exactrand._engines.weights.rows cimport WeightRows


cdef cnp.ndarray array_of(values, str name)
cdef WeightRows rows_of(array, str name)
