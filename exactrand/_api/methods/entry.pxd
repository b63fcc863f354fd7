cimport cython
from cpython.object cimport PyObject

cdef enum:
    MOST_ARGUMENTS = 12

ctypedef object (*Vectorcall)(callee, PyObject **arguments, size_t count_and_flag, PyObject *names)


@cython.final
cdef class Entry:
    cdef Vectorcall call
    cdef dict __dict__
    cdef readonly object target
    cdef readonly dict arrays
    cdef public bint is_lenient
    cdef public str through
    cdef bint is_law, takes_lengths
    cdef tuple names, defaults                  # after `self`
    cdef PyObject *default_items[MOST_ARGUMENTS - 1]
    cdef Py_ssize_t positional, required        # how many may come by position, and how many must come
    cdef Py_ssize_t size, dtype, out, method    # their places, or -1
    cdef readonly object other                  # an `Other`, or None
    cdef Py_ssize_t other_place                 # of its keyword


cdef object run_entry(Entry entry, generator, PyObject **arguments, Py_ssize_t count, PyObject *names, bint is_lenient)
