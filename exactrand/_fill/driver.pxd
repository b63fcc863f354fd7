from cpython.object cimport PyObject

from exactrand._distributions.spec cimport Distribution


cdef tuple as_tuple(PyObject **items, Py_ssize_t count)
cdef object sample_from(Distribution distribution, bit_generator, PyObject **values, size, dtype, out, method)
