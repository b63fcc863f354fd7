cimport cython

from exactrand._engines.sampler cimport Sampler
from exactrand._fill.run cimport Run


cpdef tuple the_one_given(tuple names, tuple values)
cpdef object vector_array(values, str name, int axes, Py_ssize_t limit)
cpdef object without_batch(array, str name, int axes)
cdef tuple batch_of(array)
cpdef object row_numbers(tuple batch)


@cython.final
cdef class VectorCall:
    cdef Run run
    cdef object width, out
    cdef list arrays
    cdef bint is_scalar
    cdef int begin(self, tuple names, tuple batches, width, size, dtype, out, bint integer) except -1
    cpdef object apart_from_out(self, array)
    cpdef object fill(self, Sampler sampler, bit_generator, tuple columns)
