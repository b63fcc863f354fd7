"""A fill from a bare `bitgen_t`, for compiled callers. It takes no lock, and takes the GIL only for the unusual."""

from threading import RLock

import numpy as np

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_SetObject
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free

from exactrand._arithmetic.fast.formats cimport INT64, TWO_52, item_size
from exactrand._distributions.spec cimport Distribution, Parameter
from exactrand._engines.guards.filter cimport UNSURE, Guards, regime_of_one
from exactrand._engines.sampler cimport MOST_PARAMETERS, Column, Job, Sampler, workspace_in
from exactrand._engines.single.entry cimport play_first
from exactrand._source.float_mode cimport mode_is_default
from exactrand._source.platform cimport exchange_pointer
from exactrand._source.words cimport Words, begin_words, prefetch, take

from exactrand._fill.driver import SATURATION, sample
from exactrand._engines.supervision import warn

cnp.import_array()


cdef extern from "Python.h" nogil:     # a tuple never changes, so reading it needs no GIL
    Py_ssize_t PyTuple_GET_SIZE(PyObject *items)
    PyObject *PyTuple_GET_ITEM(PyObject *items, Py_ssize_t i)


cdef extern from "Python.h":
    void *check_for_error "PyErr_Occurred"() except *


cdef enum:
    SMALL_WORKSPACE = 32    # doubles, which go on the stack
    FORMS = 4               # of a call of a sampler object
    MOST_LATER = 2

# The bits of a form. Cached code has these numbers too.
HAS_SUPPORT, IS_FLOAT = 1, 2

cdef tuple DTYPES = (np.float64, np.float32, np.float16, np.int64)


cdef union Value:
    double real
    int64_t whole


cdef uint64_t next_word(void *words) noexcept nogil:
    prefetch(<Words *>words, 1, 1)
    return take(<Words *>words)


cdef uint32_t next_half(void *words) noexcept nogil:
    """For a call of which no word is in hand."""
    return (<Words *>words).bitgen.next_uint32((<Words *>words).bitgen.state)


cdef class Replay:
    """A bit generator that gives the words in hand, and then those of their source."""

    cdef bitgen_t bitgen
    cdef readonly object lock

    @property
    def capsule(self):
        return PyCapsule_New(&self.bitgen, "BitGenerator", NULL)


cdef object replay_of(Words *words):
    cdef Replay replay = Replay()
    replay.bitgen.state = words
    replay.bitgen.next_uint64 = next_word
    replay.bitgen.next_uint32 = next_half
    replay.lock = RLock()
    return replay


cdef object view_of(const void *data, Py_ssize_t length, dtype):
    """An array on a caller's memory."""
    cdef cnp.npy_intp shape = length
    if length == 0:
        return np.empty(0, dtype)
    return cnp.PyArray_SimpleNewFromData(1, &shape, np.dtype(dtype).num, <void *>data)


cdef object exact_value(Argument argument):
    if argument.kind == REAL:
        return argument.real
    if argument.kind == OBJECT:
        return <object><PyObject *><size_t>argument.whole
    return <object>argument.whole if argument.kind == SIGNED else <object><uint64_t>argument.whole


cdef int fill_by_driver(
    PyObject *law, Words *words, const Argument *arguments, int argument_count, Format format, void *out,
    cnp.npy_intp count,
) except -1:
    if law == NULL or not 0 <= format <= INT64 or count < 0:
        raise ValueError(f"law must come from find_law, with a known result_type and count >= 0; got count={count}")
    dtype = DTYPES[<int>format]
    values = tuple([exact_value(arguments[i]) for i in range(argument_count)])
    sample(<object>law, replay_of(words), values, None, dtype, view_of(out, count, dtype))
    return 0


cdef inline bint take_argument(Parameter parameter, Argument argument, Value *value) noexcept nogil:
    """Keep an argument as its column holds it. False if it is refused or NaN, or only the driver can tell."""
    cdef bint is_real = argument.kind == REAL
    if argument.kind == OBJECT or (argument.kind == UNSIGNED and argument.whole < 0):
        return False
    if parameter.integer:
        value.whole = <int64_t>argument.real if is_real and fabs(argument.real) < TWO_52 else argument.whole
        if is_real and value.whole != argument.real:
            return False
        return parameter.least_integer <= value.whole <= parameter.most_integer
    value.real = argument.real if is_real else <double>argument.whole
    return (is_real or fabs(value.real) < TWO_52) and value.real == value.real and parameter.admits(value.real)


cdef inline PyObject *sampler_for(
    Distribution law, const Argument *arguments, int count, Format format, Column *columns, Value *values
) noexcept nogil:
    """Set the columns. NULL where the driver is needed: for an error, a NaN, or a regime that is new."""
    cdef PyObject *parameters = <PyObject *>law.parameters
    cdef int i
    cdef PyObject *guards = <PyObject *>law.guards
    if count != PyTuple_GET_SIZE(parameters) or not (format == INT64 if law.integer else 0 <= format < INT64):
        return NULL
    for i in range(count):
        if not take_argument(<Parameter>PyTuple_GET_ITEM(parameters, i), arguments[i], values + i):
            return NULL
        columns[i] = Column(<char *>(values + i), NULL, 0)
    cdef int regime = UNSURE if guards == <PyObject *>None else regime_of_one(<Guards>guards, columns)
    return law.samplers.cases[regime] if regime != UNSURE else NULL


cdef inline Py_ssize_t settle(Sampler sampler, Job *job, Words *words) noexcept nogil:
    """Returns the samples written."""
    cdef double room[SMALL_WORKSPACE]
    if not sampler.keeps_workspace and sampler.workspace(job, job.count) <= <Py_ssize_t>sizeof(room):
        sampler.prepare(room, job, job.count)
        return sampler.settle(room, job, words, 0, job.count)
    cdef void *memory = sampler.borrow(job, job.count)
    if memory == NULL:
        return 0
    cdef Py_ssize_t written = sampler.settle(workspace_in(memory), job, words, 0, job.count)
    sampler.give_back(memory, job)
    return written


cdef int fill_bare(
    PyObject *law, bitgen_t *bitgen, const Tape *tape, const Argument *arguments, int argument_count,
    Format format, void *out, Py_ssize_t count,
) noexcept nogil:
    """Returns 0, or -1 by `fail`. A `tape` has the first words, if the caller has taken some already."""
    cdef Words words
    cdef Column columns[MOST_PARAMETERS]
    cdef Value values[MOST_PARAMETERS]
    cdef Job job
    cdef PyObject *sampler = NULL
    cdef Py_ssize_t written = 0
    begin_words(&words, bitgen)
    if tape != NULL:
        play_first(&words, tape)
    job.saturated = False
    if law != NULL and count > 0 and mode_is_default():
        sampler = sampler_for(<Distribution>law, arguments, argument_count, format, columns, values)
    if sampler != NULL:
        job.columns = columns
        job.varying = False
        job.count = count
        job.regimes = NULL
        job.defers = False
        job.rejections = 0
        job.foreseen = <PyObject *>None
        job.out = out
        job.format = format
        written = settle(<Sampler>sampler, &job, &words)
    if written == count > 0 and not job.saturated and not has_failed(bitgen):
        if words.memory != NULL:
            free(words.memory)
        return 0
    cdef bint is_foreign = is_foreign_thread()
    with gil:
        try:
            if written < count or count <= 0:
                out = <char *>out + written * item_size(format)
                fill_by_driver(law, &words, arguments, argument_count, format, out, count - written)
            check_source(bitgen)
            if job.saturated:
                warn(SATURATION)
        except BaseException as error:
            return fail(error, is_foreign)
        finally:
            free(words.memory)
    return 0


@cython.final
cdef class Handle:
    """A sampler object's laws, as compiled code finds them: by whether the call has a support, and a float dtype.

    `find` gives each when it is first needed, and the values of its last parameters if the call has none for them.
    """

    cdef object find
    cdef list found         # it keeps them alive
    cdef PyObject *laws[FORMS]
    cdef Argument laters[FORMS][MOST_LATER]
    cdef int later_counts[FORMS]

    def __cinit__(self, find):
        self.find = find
        self.found = []

    cdef int look_up(self, int form) except -1:
        cdef int i
        law, later = self.find(bool(form & HAS_SUPPORT), bool(form & IS_FLOAT))
        self.found.append((law, later))
        for i, value in enumerate(later):
            self.laters[form][i] = Argument(value, 0, REAL) if type(value) is float else Argument(0, id(value), OBJECT)
        self.later_counts[form] = len(later)
        exchange_pointer(<void **>&self.laws[form], <void *><Distribution?>law)
        return 0


cdef int fill_from_handle(
    PyObject *handle, int form, bitgen_t *bitgen, const Argument *arguments, int argument_count, Format format,
    void *out, Py_ssize_t count,
) noexcept nogil:
    cdef Argument together[MOST_PARAMETERS]
    cdef bint is_foreign
    if (<Handle>handle).laws[form] == NULL:
        is_foreign = is_foreign_thread()
        with gil:
            try:
                (<Handle>handle).look_up(form)
            except BaseException as error:
                return fail(error, is_foreign)
    cdef int i
    cdef int total = argument_count + (<Handle>handle).later_counts[form]
    for i in range(total):
        together[i] = arguments[i] if i < argument_count else (<Handle>handle).laters[form][i - argument_count]
    return fill_bare((<Handle>handle).laws[form], bitgen, NULL, together, total, format, out, count)


# An error on a thread that Python does not know is lost when that lets go of the GIL. So the last is kept here.
# Nothing says which parallel loop such a thread works for, so each loop that was under way raises it.
cdef object kept_error = None
cdef int64_t errors = 0         # on any thread
cdef int64_t kept_at = 0        # what `errors` became by the kept one


cdef int fail(error, bint is_foreign) noexcept:
    """Set the error, or keep it, and return -1.

    Its callers are `noexcept`, and pass that on. Cython would add to the traceback, which crashes if the error is lost.
    """
    global errors, kept_error, kept_at
    errors += 1
    if is_foreign:
        kept_error, kept_at = error, errors
    else:
        PyErr_SetObject(type(error), error)
    return -1


cdef int64_t errors_so_far() noexcept nogil:
    return errors


cdef int raise_error_since(int64_t earlier) except -1 nogil:
    """For the thread that started some others, once they have ended. Its own error may be pending too."""
    if errors == earlier:
        return 0
    with gil:
        check_for_error()
        if kept_at > earlier:
            raise kept_error
    return 0
