from cpython.object cimport Py_TYPE, PyObject, PyTypeObject

from exactrand._engines.integers.pieces cimport Steps


cdef extern from "Python.h":
    PyObject *_PyType_Lookup(PyTypeObject *kind, name)
    bint PyFunction_Check(PyObject *thing)


cdef struct Work:
    Steps steps
    const void *task
    Py_ssize_t count        # of the steps
    Py_ssize_t cost         # of one, in words read or moved
    int bits                # of a piece
    bint moves_objects      # which needs the GIL


cdef int run_steps(bit_generator, Work work) except -1


cdef inline bint is_overridden(generator, str name) noexcept:
    """Whether a subclass has its own method. Some of numpy's call others, and a subclass may rely on that."""
    cdef PyObject *method = _PyType_Lookup(Py_TYPE(generator), name)
    return method != NULL and PyFunction_Check(method)
