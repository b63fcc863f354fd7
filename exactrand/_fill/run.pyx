"""Running a sampler over an array: the lock, the GIL, Ctrl-C, and the exact path where a filter gives up."""

import numpy as np

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.ref cimport PyObject
from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, INT64_MIN
from libc.string cimport memcpy

from exactrand._arithmetic.fast.formats cimport (
    BIG_INT, FLOAT16, FLOAT32, FLOAT64, INT64, Format, is_integer, item_size, store,
)
from exactrand._engines.sampler cimport integer_at, real_at, workspace_in
from exactrand._engines.single.runs cimport settle_singly
from exactrand._fill.output cimport allocate_array
from exactrand._source.platform cimport clock_seconds
from exactrand._source.words cimport LANES_PAY, Words, close_lanes, open_lanes

from exactrand._arithmetic.exact.rounding import FLOAT_FORMATS
from exactrand._engines.concave.needs import Needs
from exactrand._engines.supervision import StoppedError, supervisor

cnp.import_array()

cdef enum:
    BRIEF = 32          # batches of this many times less than the sampler's keep the GIL
    SLOW_BATCH = 4096   # for a source without lanes, which may be written in Python
    FEW = 4             # samples, up to which straight-line code is quicker than a block
    FEW_OF_ARRAYS = 16
    EXACT_ATTEMPT = 64  # rejections that one by the definition counts for, as it is slow

BIG_BITS = 8192
cdef tuple TARGETS = (*FLOAT_FORMATS, 2 ** <object>63, 2 ** <object>BIG_BITS)
cdef bint filters = True
cdef bint singles = True
cdef Py_ssize_t fallbacks = 0


def use_filters(bint on):
    """For tests: without filters, every sample takes the exact path."""
    global filters
    filters = on


cdef bint filters_are_on() noexcept:
    return filters


def use_singles(bint on):
    """For tests: without straight-line code, a few samples take the path of many."""
    global singles
    singles = on


def fallback_count():
    """For tests and benchmarks: the samples that have taken the exact path in this process."""
    return fallbacks


cdef int check_interrupts() except -1:
    PyErr_CheckSignals()
    own = supervisor.get()
    if own is not None and own.stopped:
        raise StoppedError()
    return 0


cdef Run spare = None       # making a run costs as much as a sample does; the GIL guards this one


cdef Run new_run():
    global spare
    if spare is None:
        return Run.__new__(Run)
    run, spare = spare, None
    return run


cdef void retire(Run run) noexcept:
    """For a run that ended without an error, and that nothing else refers to."""
    global spare
    run.stream.detach()
    run.job.varying = run.job.saturated = run.job.defers = run.job.pauses = False
    run.job.regimes = NULL
    run.job.rejections = 0
    run.integer_columns = 0
    run.sampler = None
    run.single = NULL
    if run.broadcast is not None or run.values is not None or run.large is not None:
        run.broadcast = run.values = run.large = run.digits = None
    spare = run


@cython.final
@cython.no_gc
cdef class Run:
    """One call. The driver sets `sampler`, `job` and the exact parameters, and then calls `fill`."""

    def __cinit__(self):
        self.job.columns = self.columns
        self.stream = LockedStream.__new__(LockedStream)

    cdef int fill(self, bit_generator, Py_ssize_t count, bint calls_back) except -1:
        """A law that `calls_back` runs a user's code, so it takes the lock only for each word."""
        self.stream.attach(bit_generator)
        if calls_back:
            return self.fill_all(count, False)
        self.job.count = count
        self.goes_singly = self.single != NULL and filters and singles and self.suits_singles(count)
        self.memory = NULL
        if not (self.goes_singly or self.find_workspace(count)):
            raise MemoryError()
        try:
            foreseen = self.foresee(count) if self.sampler.foresees else None
            self.job.foreseen = <PyObject *>foreseen
            if filters and self.broadcast is None:
                return self.fill_chunk(0, count, True)
            self.stream.acquire()
            return self.fill_all(count, filters)
        finally:
            if self.memory != NULL:
                self.sampler.give_back(self.memory, &self.job)
            if self.stream.held or self.stream.reserved:
                self.stream.release()

    cdef bint suits_singles(self, Py_ssize_t count) noexcept:
        """Whether straight-line code is quicker than blocks: for a few samples, or where arrays meet rejections."""
        if self.job.format != FLOAT64 and self.job.format != INT64:
            return False
        return (count <= FEW_OF_ARRAYS or self.broadcast.often_rejects()) if self.job.varying else count <= FEW

    cdef bint find_workspace(self, Py_ssize_t count) noexcept nogil:
        if self.memory == NULL:
            self.memory = self.sampler.borrow(&self.job, count)
            self.work = workspace_in(self.memory)
        return self.memory != NULL

    cdef Py_ssize_t settle(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        """As the sampler's. What straight-line code gives up is a job of one sample, so that no word is left over."""
        cdef Words *words = &self.stream.words
        if not self.goes_singly:
            return self.sampler.settle(self.work, &self.job, words, start, stop)
        cdef Py_ssize_t reached
        cdef Py_ssize_t count = self.job.count
        while True:
            if words.next == words.end:
                start = settle_singly(
                    self.single, self.column_count, self.integer_columns, &self.job, words, start, stop
                )
            if start == stop or not self.find_workspace(count if not self.job.varying else FEW_OF_ARRAYS):
                return start
            self.job.count = start + 1
            reached = self.sampler.settle(self.work, &self.job, words, start, start + 1)
            self.job.count = count
            if reached == start:
                return start
            start = reached

    cdef object foresee(self, Py_ssize_t count):
        """Build the tables that the samples need, so that an error or a warning comes before any is drawn."""
        needs = Needs(self, self.broadcast is not None)
        cdef Py_ssize_t length = count
        self.offset = 0
        while self.offset < count:
            if self.broadcast is not None:
                self.job.count = length = self.broadcast.point(&self.job, self.shape, self.offset, count)
            self.sampler.foresee(self.work, &self.job, 0, needs)
            self.offset += length
        return needs.tables()

    def __call__(self, Py_ssize_t i):
        """The exact parameters of a sample of the stretch that the job is at."""
        if self.broadcast is not None:
            return self.broadcast.at(self.shape, self.offset + i)
        return self.column_values(i) if self.values is None else self.values

    cdef object fill_one(self, bit_generator, bint calls_back):
        cdef int64_t[1] result
        cdef double wide
        cdef float single
        self.job.out = result
        self.fill(bit_generator, 1, calls_back)
        if self.job.format == FLOAT64:
            memcpy(&wide, result, sizeof(wide))
            return wide
        if self.job.format == FLOAT32:
            memcpy(&single, result, sizeof(single))
            return single
        if self.job.format == FLOAT16:
            return np.frombuffer((<char *>result)[:2], np.float16).item()
        return self.large[0] if self.large else result[0]

    cdef object fill_array(self, bit_generator, width, out, bint calls_back):
        """`out`, or a new array of `shape`, with a last axis unless `width` is None."""
        cdef Format format = self.job.format
        cdef cnp.ndarray array = allocate_array(self.shape, width, format) if out is None or format == BIG_INT else out
        if cnp.PyArray_SIZE(array):
            self.job.out = cnp.PyArray_DATA(array)
            self.fill(bit_generator, cnp.PyArray_SIZE(array) // self.sampler.width, calls_back)
        if format != BIG_INT:
            return array
        objects = array.astype(object)
        for place, value in self.large.items():
            objects.flat[place] = value
        if out is None:
            return objects
        out[...] = objects
        return out

    cdef int fill_all(self, Py_ssize_t count, bint filtering) except -1:
        if self.broadcast is None:
            return self.fill_chunk(0, count, filtering)
        cdef Py_ssize_t size = item_size(self.job.format)
        cdef Py_ssize_t offset = 0
        cdef Py_ssize_t length
        while offset < count:
            if offset:
                self.stream.allow_python()
                check_interrupts()
            length = self.broadcast.point(&self.job, self.shape, offset, count)
            self.fill_chunk(offset, length, filtering)
            self.job.out = <char *>self.job.out + length * self.sampler.width * size
            offset += length
        return 0

    cdef int fill_chunk(self, Py_ssize_t offset, Py_ssize_t count, bint filtering) except -1:
        cdef Py_ssize_t start = 0
        cdef bint stuck = True
        cdef bint is_brief
        self.job.count = count
        while True:
            if filtering:
                is_brief = (count - start) * BRIEF <= self.sampler.batch
                if not (is_brief and self.stream.can_skip_lock()):
                    self.stream.acquire()
                if (count - start) * self.sampler.sure_words >= LANES_PAY and not self.goes_singly:
                    open_lanes(&self.stream.words)
                if is_brief:
                    start = self.settle(start, count)
                    stuck = True
                else:
                    with nogil:
                        start = self.settle_awhile(start, count, &stuck)
                if self.stream.words.lanes != NULL:
                    close_lanes(&self.stream.words)
            if start == count:
                return 0
            if filtering:
                self.stream.acquire()
            self.stream.allow_python()
            check_interrupts()
            if stuck and not self.job.pauses:
                start += self.fill_exactly(offset, start, filtering)
            self.job.pauses = False

    cdef Py_ssize_t settle_awhile(self, Py_ssize_t start, Py_ssize_t count, bint *stuck) noexcept nogil:
        """Until the end, a sample that the filter gives up, or the time to look for Ctrl-C."""
        cdef Py_ssize_t stop, batch = self.sampler.batch
        cdef double began = clock_seconds()
        if self.stream.words.lanes == NULL:
            batch = min(batch, <Py_ssize_t>SLOW_BATCH)
        while True:
            stop = min(start + batch, count)
            start = self.settle(start, stop)
            stuck[0] = start < stop
            if stuck[0] or start == count or fabs(clock_seconds() - began) > 0.025:
                return start

    cdef int fill_exactly(self, Py_ssize_t offset, Py_ssize_t i, bint filtering) except -1:
        """Returns 1 if the sample is done, and 0 if the filter is to go on with it."""
        global fallbacks
        cdef Py_ssize_t j, width = self.sampler.width
        fallbacks += 1
        cdef Sampler sampler = self.sampler
        if self.broadcast is not None:
            sampler = self.broadcast.sampler_at(&self.job, i)
        self.offset = offset
        step = sampler.resume if filtering else sampler.exact
        result = step(self.stream, self(i), self.digits or TARGETS[<int>self.job.format])
        if result is None:
            self.job.rejections += EXACT_ATTEMPT
            if self.job.rejections >= sampler.patience:
                raise sampler.out_of_patience()
            return 0
        self.job.rejections = 0
        for j, value in enumerate(result if type(result) is list else [result]):
            if not is_integer(self.job.format):
                store(self.job.out, self.job.format, i * width + j, value)
            elif self.job.defers:
                self.large[(offset + i) * width + j] = value
            else:
                (<int64_t *>self.job.out)[i * width + j] = self.fit_integer(value, (offset + i) * width + j)
        return 1

    cdef int64_t fit_integer(self, value, Py_ssize_t place) except? -1:
        if INT64_MIN <= value <= INT64_MAX:
            return value
        if self.job.format != BIG_INT:
            self.job.saturated = True
        elif value.bit_length() > BIG_BITS:
            raise OverflowError(f"a result is past the limit of {BIG_BITS} bits for dtype=object")
        else:
            self.large[place] = value
        return INT64_MAX if value > 0 else INT64_MIN

    cdef list column_values(self, Py_ssize_t i):
        cdef int j
        return [
            <object>integer_at(self.columns + j, i) if self.integer_columns >> j & 1
            else <object>real_at(self.columns + j, i)
            for j in range(self.column_count)
        ]
