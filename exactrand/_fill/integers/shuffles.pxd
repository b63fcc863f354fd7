cimport numpy as cnp

from exactrand._engines.integers.pieces cimport Method


cdef cnp.ndarray counting(Py_ssize_t count, int type_number)
cdef int shuffle_tail(bit_generator, cnp.ndarray array, Py_ssize_t count, Method method) except -1
