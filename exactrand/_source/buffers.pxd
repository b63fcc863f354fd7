"""The memory of an array. Cython's typed memoryviews would triple the time to build each module that has one."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer

cdef enum:
    MOST_AXES = 64      # numpy's limit


cdef inline void *data_of(array) except? NULL:
    """For a C-contiguous array, which the caller keeps alive."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void *data = view.buf
    PyBuffer_Release(&view)
    return data


cdef inline void *data_or_null(array) except? NULL:
    return NULL if array is None else data_of(array)
