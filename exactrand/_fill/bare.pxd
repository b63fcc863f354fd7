from cpython.object cimport PyObject
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.formats cimport Format
from exactrand._engines.single.entry cimport Tape
from exactrand._source.bulk cimport bitgen_t
from exactrand._source.system cimport State, check_system, system_reader
from exactrand._source.words cimport Words


cdef extern from "Python.h" nogil:
    void *PyGILState_GetThisThreadState()


# These are the `NumberKind` and the `Number` of native.pxd, which may depend on nothing of ours.
cdef enum:
    REAL
    SIGNED
    UNSIGNED
    OBJECT      # only ours: `whole` is the address of an exact number


cdef struct Argument:
    double real
    int64_t whole
    int kind


cdef int fill_bare(
    PyObject *law, bitgen_t *bitgen, const Tape *tape, const Argument *arguments, int argument_count,
    Format format, void *out, Py_ssize_t count,
) noexcept nogil
cdef int fill_from_handle(
    PyObject *handle, int form, bitgen_t *bitgen, const Argument *arguments, int argument_count, Format format,
    void *out, Py_ssize_t count,
) noexcept nogil
cdef object replay_of(Words *words)
cdef object view_of(const void *data, Py_ssize_t length, dtype)
cdef int64_t errors_so_far() noexcept nogil
cdef int raise_error_since(int64_t earlier) except -1 nogil
cdef int fail(error, bint is_foreign) noexcept


cdef inline bint is_foreign_thread() noexcept nogil:
    """Whether Python does not know this thread. Ask before taking the GIL."""
    return PyGILState_GetThisThreadState() == NULL


cdef inline bint has_failed(const bitgen_t *bitgen) noexcept nogil:
    return <void *>bitgen.next_uint64 == system_reader and (<State *>bitgen.state).error != 0


cdef inline int check_source(const bitgen_t *bitgen) except -1:
    """Raise the error of one that has failed."""
    return check_system(bitgen.state) if has_failed(bitgen) else 0
