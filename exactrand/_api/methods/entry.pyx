"""Methods that go from the call to compiled code with no Python frame.

Each is declared as a Python function with a signature, a docstring and no body. An `Entry` takes its place.
"""

import inspect
from functools import partial, update_wrapper

import numpy as np

cimport cython
from cpython.object cimport PyTypeObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.string cimport memcpy

from exactrand._distributions.spec cimport Distribution
from exactrand._fill.driver cimport as_tuple, sample_from
from exactrand._fill.integers.steps cimport is_overridden
from exactrand._source.float_mode cimport call_in_default_mode, mode_is_default

from exactrand._fill.arguments import COUNTS, REALS
from exactrand._fill.numbers import read_by_float


cdef extern from "Python.h":
    """
    /* Let Python call instances of a type through a field of theirs. */
    static void enable_vectorcall(PyTypeObject *type, Py_ssize_t offset, unsigned long flags) {
        type->tp_vectorcall_offset = offset;
        type->tp_flags |= Py_TPFLAGS_HAVE_VECTORCALL | flags;
    }
    """
    void enable_vectorcall(PyTypeObject *kind, Py_ssize_t offset, unsigned long flags)
    const unsigned long Py_TPFLAGS_METHOD_DESCRIPTOR
    Py_ssize_t PyVectorcall_NARGS(size_t count_and_flag)
    object PyVectorcall_Call(function, tuple arguments, dict keywords)
    object PyObject_Vectorcall(function, PyObject **arguments, size_t count, PyObject *names)
    object PyMethod_New(function, instance)


@cython.final
cdef class Entry:
    """`target` is a distribution, whose parameters come first in the signature. Or it is a function of the generator
    and all the arguments, in order, which may return NotImplemented to leave the call to numpy's method.

    `arrays` has an `Argument` for each that may be an array. One that `is_lenient` also takes what only `float` can
    read. `through` names a method that numpy's calls, so that numpy's must run where a subclass overrides that.
    A signature of `*args` takes the lengths of the size, as `rand` does.
    """

    def __cinit__(self, target, dict arrays, declaration, other=None):
        parameters = list(inspect.signature(declaration).parameters.values())[1:]
        if len(parameters) >= MOST_ARGUMENTS:
            raise TypeError(f"a method has under {<int>MOST_ARGUMENTS} parameters, got {len(parameters)}")
        self.call = call_entry
        self.target = target
        self.is_law = isinstance(target, Distribution)
        self.takes_lengths = any([x.kind is x.VAR_POSITIONAL for x in parameters])
        self.names = ("size",) if self.takes_lengths else tuple([x.name for x in parameters])
        self.arrays = arrays
        if self.is_law:
            self.arrays = {name: COUNTS if x.integer else REALS for name, x in zip(self.names, target.parameters)}
        self.other = other
        if other is not None:
            self.other_place = self.names.index(other.name)
            self.arrays[other.name] = REALS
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


@cython.final
cdef class Function:
    """An entry with its generator, as a function of a module. Unlike a bound method, it pickles by its name."""

    cdef Vectorcall call
    cdef dict __dict__
    cdef object __weakref__
    cdef Entry entry
    cdef object generator

    def __cinit__(self, Entry entry not None, generator, str module, str name):
        self.call = call_function
        self.entry = entry
        self.generator = generator
        self.__module__, self.__name__, self.__qualname__ = module, name, name
        self.__self__, self.__doc__ = generator, entry.__doc__
        self.__signature__ = inspect.signature(PyMethod_New(entry, generator))

    def __call__(self, *arguments, **keywords):
        return PyVectorcall_Call(self, arguments, keywords)

    def __reduce__(self):
        return self.__qualname__

    def __repr__(self):
        return f"<function {self.__module__}.{self.__name__}>"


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
    if names != NULL:
        for i in range(len(<tuple>names)):
            place = place_of(entry, (<tuple>names)[i])
            if place < 0 or given >> place & 1:
                return False
            bound[place] = arguments[count + i]
            given |= 1 << place
    return ~given & ((1 << entry.required) - 1) == 0


cdef inline object at(PyObject **bound, Py_ssize_t place, otherwise):
    return <object>bound[place] if place >= 0 else otherwise


cdef PyObject *law_of_two(Entry entry, PyObject **bound) except NULL:
    """Put what stands for the law's last parameter in its place. The entry keeps the law alive."""
    cdef Py_ssize_t last = len((<Distribution>entry.target).parameters) - 1
    if bound[entry.other_place] == <PyObject *>None and bound[last] != <PyObject *>None:
        return <PyObject *>entry.target
    law, default = entry.other
    if bound[entry.other_place] == <PyObject *>None and default is not None:
        bound[last] = <PyObject *>default
        return <PyObject *>entry.target
    if (bound[entry.other_place] == <PyObject *>None) == (bound[last] == <PyObject *>None):
        both = "neither" if bound[last] == <PyObject *>None else "both"
        raise TypeError(f"{entry.__name__}() takes one of {entry.names[last]} and {entry.other.name}, got {both}")
    bound[last] = bound[entry.other_place]
    return <PyObject *>law


cdef inline object run_target(Entry entry, PyObject **items):
    """The items are the generator, and then a value for each parameter."""
    cdef PyObject **bound = items + 1
    cdef PyObject *law
    if entry.is_law:
        law = <PyObject *>entry.target if entry.other is None else law_of_two(entry, bound)
        return sample_from(
            <Distribution>law, (<object>items[0])._bit_generator, bound, <object>bound[entry.size],
            at(bound, entry.dtype, None), at(bound, entry.out, None), at(bound, entry.method, "auto"),
        )
    if mode_is_default():
        return PyObject_Vectorcall(entry.target, items, 1 + len(entry.names), NULL)
    return call_in_default_mode(entry.target, as_tuple(items, 1 + len(entry.names)), {})


cdef list items_by_float(Entry entry, PyObject **items):
    """The items again, with the numbers read that only `float` can read. None if there are no such."""
    given = as_tuple(items, 1 + len(entry.names))
    read = [given[0]]
    for name, value in zip(entry.names, given[1:]):
        read.append(read_by_float(value, name) if name in entry.arrays else value)
    return read if any([new is not old for new, old in zip(read, given)]) else None


cdef object run_entry(Entry entry, generator, PyObject **arguments, Py_ssize_t count, PyObject *names, bint is_lenient):
    """Arguments that do not fit go to the declaration, for which Python raises its usual error."""
    cdef PyObject *items[MOST_ARGUMENTS]
    if entry.through is not None and is_overridden(generator, entry.through):
        return NotImplemented
    items[0] = <PyObject *>generator
    if entry.takes_lengths and (names == NULL or not <tuple>names):
        lengths = as_tuple(arguments, count) if count else None
        items[1] = <PyObject *>lengths
    elif entry.takes_lengths or not bind(entry, arguments, count, names, items + 1):
        PyObject_Vectorcall(PyMethod_New(entry.__wrapped__, generator), arguments, count, names)
        raise TypeError(f"the arguments do not fit {entry.__qualname__}()")
    if not is_lenient:
        return run_target(entry, items)
    try:
        return run_target(entry, items)
    except TypeError:   # which comes before any word is drawn
        read = items_by_float(entry, items)
        if read is None:
            raise
    return run_target(entry, PySequence_Fast_ITEMS(read))


cdef inline object call_on(Entry entry, generator, PyObject **arguments, Py_ssize_t count, PyObject *names):
    result = run_entry(entry, generator, arguments, count, names, entry.is_lenient)
    if result is not NotImplemented:
        return result
    numpys = np.random.RandomState if isinstance(generator, np.random.RandomState) else np.random.Generator
    return PyObject_Vectorcall(getattr(numpys, entry.__name__).__get__(generator), arguments, count, names)


cdef object call_entry(entry, PyObject **arguments, size_t count_and_flag, PyObject *names):
    cdef Py_ssize_t count = PyVectorcall_NARGS(count_and_flag)
    if count == 0:
        raise TypeError(f"{entry.__qualname__}() takes self by position")
    return call_on(<Entry>entry, <object>arguments[0], arguments + 1, count - 1, names)


cdef object call_function(function, PyObject **arguments, size_t count_and_flag, PyObject *names):
    cdef Function own = <Function>function
    return call_on(own.entry, own.generator, arguments, PyVectorcall_NARGS(count_and_flag), names)


cdef int make_callable() except -1:
    """Any instances will do, to find the field's place. An entry is called unbound where it serves as a method."""
    cdef Entry entry = Entry(None, {}, update_wrapper)
    cdef Function function = Function(entry, entry, "", "")
    cdef Py_ssize_t offset = <char *>&entry.call - <char *><PyObject *>entry
    enable_vectorcall(<PyTypeObject *>Entry, offset, Py_TPFLAGS_METHOD_DESCRIPTOR)
    enable_vectorcall(<PyTypeObject *>Function, <char *>&function.call - <char *><PyObject *>function, 0)
    return 0


make_callable()


def runs(target, other=None, **arrays):
    """A decorator that makes a declared method run a distribution, or a function."""
    return partial(Entry, target, arrays, other=other)
