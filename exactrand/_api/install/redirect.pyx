"""The one place that writes into numpy.

Python calls a compiled method through a C function pointer in the method's record. We swap that pointer, and nothing
else. So each class, method and function stays the object that it was, with its name, docstring and pickle, and those
that were bound or imported earlier are reached too.
"""

from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS

from exactrand._api.methods.entry cimport Entry, run_entry

ctypedef object (*VectorMethod)(generator, PyObject **items, Py_ssize_t count, PyObject *names)
ctypedef object (*TupleMethod)(generator, items, PyObject *keywords)


cdef extern from "_api/install/doors.h":
    enum:
        DOOR_COUNT
        VECTOR_CONVENTION "(METH_FASTCALL | METH_KEYWORDS)"
        TUPLE_CONVENTION "(METH_VARARGS | METH_KEYWORDS)"
    ctypedef void (*PyCFunction)()
    ctypedef struct PyMethodDef:
        PyCFunction ml_meth
        int ml_flags
    PyMethodDef *record_of(method)
    const PyCFunction *vector_doors
    const PyCFunction *tuple_doors
    object (*behind_vector_doors)(int number, generator, PyObject **items, Py_ssize_t count, PyObject *names)
    object (*behind_tuple_doors)(int number, generator, items, PyObject *keywords)


cdef struct Redirection:
    PyMethodDef *record
    PyCFunction numpys, door
    PyObject *entry


cdef Redirection redirections[DOOR_COUNT]
cdef list entries = []      # which keeps them alive


cdef object through_vector_door(int number, generator, PyObject **items, Py_ssize_t count, PyObject *names):
    result = run_entry(<Entry>redirections[number].entry, generator, items, count, names, True)
    if result is NotImplemented:
        return (<VectorMethod><void *>redirections[number].numpys)(generator, items, count, names)
    return result


cdef object through_tuple_door(int number, generator, items, PyObject *keywords):
    """Only `rand` and `randn` are called so. They take no keyword, and numpy raises for one."""
    cdef Entry entry = <Entry>redirections[number].entry
    if keywords == NULL or not <dict>keywords:
        result = run_entry(entry, generator, PySequence_Fast_ITEMS(items), len(items), NULL, True)
        if result is not NotImplemented:
            return result
    return (<TupleMethod><void *>redirections[number].numpys)(generator, items, keywords)


behind_vector_doors = through_vector_door
behind_tuple_doors = through_tuple_door


def prepare(list pairs):
    """Each is a method of numpy's, and the entry to run in its place. This changes nothing in numpy yet."""
    cdef PyMethodDef *record
    cdef PyCFunction door
    cdef int number
    cdef Entry entry
    for number, (method, entry) in enumerate(pairs):
        record = record_of(method) if number < DOOR_COUNT else NULL
        if record != NULL and record.ml_flags == VECTOR_CONVENTION:
            door = vector_doors[number]
        elif record != NULL and record.ml_flags == TUPLE_CONVENTION and entry.takes_lengths:
            door = tuple_doors[number]
        else:
            raise RuntimeError(f"{entry.__qualname__} of numpy is not the compiled method that is expected: {method!r}")
        redirections[number] = Redirection(record, record.ml_meth, door, <PyObject *>entry)
    entries.extend([entry for _, entry in pairs])


def is_prepared():
    return bool(entries)


def switch(bint on):
    """All at once, as no other thread runs meanwhile."""
    cdef Py_ssize_t i
    for i in range(len(entries)):
        redirections[i].record.ml_meth = redirections[i].door if on else redirections[i].numpys


def is_on():
    return bool(entries) and redirections[0].record.ml_meth == redirections[0].door
