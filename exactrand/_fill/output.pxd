cimport numpy as cnp

from exactrand._arithmetic.fast.formats cimport Format


cdef int format_of(dtype, bint integer) except -1
cpdef tuple shape_of(size)
cdef tuple shape_of_out(out, Format format, size, width, bint any_order)
cdef cnp.ndarray new_array(tuple shape, width, int type_number)
cdef cnp.ndarray allocate_array(tuple shape, width, Format format)
cdef int check_broadcast(list names, tuple given, tuple shape, out) except -1
