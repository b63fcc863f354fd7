"""Methods that go from the call to compiled code with no Python frame.

Each is declared as a Python function with a signature, a docstring and no body. An `Entry` takes its place.
"""

import inspect
from functools import partial, update_wrapper

cimport cython
from cpython.object cimport PyObject, PyTypeObject
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.string cimport memcpy

from exactrand._distributions.spec cimport Distribution
from exactrand._fill.driver cimport as_tuple, sample_from
from exactrand._source.float_mode cimport call_in_default_mode, mode_is_default

from exactrand._fill.arguments import COUNTS, REALS

cdef enum:
    MOST_ARGUMENTS = 12


cdef extern from "Python.h":
    """
    /* Let Python call instances of a type through a field of theirs, and unbound where they serve as methods. */
    static void make_method_type(PyTypeObject *type, Py_ssize_t offset) {
        type->tp_vectorcall_offset = offset;
        type->tp_flags |= Py_TPFLAGS_HAVE_VECTORCALL | Py_TPFLAGS_METHOD_DESCRIPTOR;
    }
    """
    void make_method_type(PyTypeObject *kind, Py_ssize_t offset)
    Py_ssize_t PyVectorcall_NARGS(size_t count_and_flag)
    object PyVectorcall_Call(function, tuple arguments, dict keywords)
    object PyObject_Vectorcall(function, PyObject **arguments, size_t count, PyObject *names)
    object PyMethod_New(function, instance)

ctypedef object (*Vectorcall)(Entry entry, PyObject **arguments, size_t count_and_flag, PyObject *names)


@cython.final
cdef class Entry:
    """`target` is a distribution, whose parameters come first in the signature. Or it is a function of the bit
    generator and all the arguments, in order. `arrays` has an `Argument` for each that may be an array.
    """

    cdef Vectorcall call
    cdef dict __dict__
    cdef readonly object target
    cdef readonly dict arrays
    cdef bint is_law
    cdef tuple names, defaults                  # after `self`
    cdef PyObject *default_items[MOST_ARGUMENTS - 1]
    cdef Py_ssize_t positional, required        # how many may come by position, and how many must come
    cdef Py_ssize_t size, dtype, out, method    # their places, or -1

    def __cinit__(self, target, dict arrays, declaration):
        parameters = list(inspect.signature(declaration).parameters.values())[1:]
        if len(parameters) >= MOST_ARGUMENTS:
            raise TypeError(f"a method has under {<int>MOST_ARGUMENTS} parameters, got {len(parameters)}")
        self.call = call_entry
        self.target = target
        self.is_law = isinstance(target, Distribution)
        self.names = tuple([x.name for x in parameters])
        self.arrays = arrays
        if self.is_law:
            self.arrays = {name: COUNTS if x.integer else REALS for name, x in zip(self.names, target.parameters)}
        self.defaults = tuple([x.default for x in parameters])
        for i in range(len(parameters)):
            self.default_items[i] = PyTuple_GET_ITEM(self.defaults, i)
        self.positional = sum([x.kind is not x.KEYWORD_ONLY for x in parameters])
        self.required = sum([x.default is x.empty for x in parameters])
        self.size, self.dtype, self.out, self.method = [
            self.names.index(name) if name in self.names else -1 for name in ("size", "dtype", "out", "method")
        ]
        update_wrapper(self, declaration)

    def __get__(self, instance, owner):
        return self if instance is None else PyMethod_New(self, instance)

    def __call__(self, *arguments, **keywords):
        return PyVectorcall_Call(self, arguments, keywords)

    def __reduce__(self):
        return self.__qualname__

    def __repr__(self):
        return f"<method {self.__qualname__}>"


cdef inline Py_ssize_t place_of(Entry entry, name) except -2:
    """Or -1. Names are nearly always the very same objects."""
    cdef Py_ssize_t i
    for i in range(len(entry.names)):
        if PyTuple_GET_ITEM(entry.names, i) == <PyObject *>name:
            return i
    return entry.names.index(name) if name in entry.names else -1


cdef inline bint bind(Entry entry, PyObject **arguments, Py_ssize_t count, PyObject *names, PyObject **bound) except -1:
    """Give each parameter its argument or its default. False if they do not fit."""
    cdef Py_ssize_t i, place
    cdef Py_ssize_t given = (1 << count) - 1 if count <= entry.positional else -1   # a bit for each
    if given < 0:
        return False
    memcpy(bound, entry.default_items, sizeof(entry.default_items))
    for i in range(count):
        bound[i] = arguments[i]
    for i in range(len(<tuple>names) if names != NULL else 0):
        place = place_of(entry, (<tuple>names)[i])
        if place < 0 or given >> place & 1:
            return False
        bound[place] = arguments[count + i]
        given |= 1 << place
    return ~given & ((1 << entry.required) - 1) == 0


cdef object call_entry(Entry entry, PyObject **arguments, size_t count_and_flag, PyObject *names):
    """Arguments that do not fit go to the declaration, for which Python raises its usual error."""
    cdef Py_ssize_t count = PyVectorcall_NARGS(count_and_flag)
    cdef PyObject *items[MOST_ARGUMENTS]    # the bit generator, and then the arguments
    cdef PyObject **bound = items + 1
    if count == 0 or not bind(entry, arguments + 1, count - 1, names, bound):
        PyObject_Vectorcall(entry.__wrapped__, arguments, count, names)
        raise TypeError(f"{entry.__qualname__}() takes self by position")
    bit_generator = (<object>arguments[0]).bit_generator
    if not entry.is_law:
        items[0] = <PyObject *>bit_generator
        if mode_is_default():
            return PyObject_Vectorcall(entry.target, items, 1 + len(entry.names), NULL)
        return call_in_default_mode(entry.target, as_tuple(items, 1 + len(entry.names)), {})
    method = <object>bound[entry.method] if entry.method >= 0 else "auto"
    return sample_from(
        <Distribution>entry.target, bit_generator, bound, <object>bound[entry.size], <object>bound[entry.dtype],
        <object>bound[entry.out], method,
    )


cdef int enable_vectorcall() except -1:
    cdef Entry entry = Entry(None, {}, update_wrapper)  # any function will do, to find the field's place
    make_method_type(<PyTypeObject *>Entry, <char *>&entry.call - <char *><PyObject *>entry)
    return 0


enable_vectorcall()


def runs(target, **arrays):
    """A decorator that makes a declared method run a distribution, or a function."""
    return partial(Entry, target, arrays)
