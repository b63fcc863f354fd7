"""Running a sampler over an array: the lock, the GIL, Ctrl-C, and the exact path where a filter gives up."""

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, INT64_MIN

from exactrand._arithmetic.fast.formats cimport BIG_INT, FLOAT16, FLOAT32, INT64, store
from exactrand._source.platform cimport clock_seconds

from exactrand._arithmetic.exact.rounding import FLOAT_FORMATS
from exactrand._source.words import LockingStream

cnp.import_array()

cdef enum:
    BRIEF = 32          # batches of this many times less than the sampler's keep the GIL
    LANES_PAY = 4096    # values from which stepping a PCG ourselves is worth reading and writing its state
    SLOW_BATCH = 4096   # for any other source, which may be written in Python

BIG_BITS = 8192
cdef tuple TARGETS = (*FLOAT_FORMATS, 2 ** <object>63, 2 ** <object>BIG_BITS)
cdef bint filters = True
cdef Py_ssize_t fallbacks = 0


def use_filters(bint on):
    """For tests: without filters, every sample takes the exact path."""
    global filters
    filters = on


def fallback_count():
    """For tests and benchmarks: the samples that have taken the exact path in this process."""
    return fallbacks


cdef void *allocate(size_t size) except NULL:
    cdef void *memory = PyMem_Malloc(size)
    if memory == NULL:
        raise MemoryError()
    return memory


@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class Run:
    """One call. The driver sets `sampler`, `job` and the exact parameters, and then calls `fill`."""

    def __dealloc__(self):
        PyMem_Free(self.memory)
        if self.job.columns != self.few_columns:
            PyMem_Free(self.job.columns)

    cdef int reserve(self, Py_ssize_t columns) except -1:
        self.job.columns, self.scalars = self.few_columns, self.few_scalars
        if columns > FEW:
            self.job.columns = <Column *>allocate(columns * (sizeof(Column) + sizeof(Scalar)))
            self.scalars = <Scalar *>(self.job.columns + columns)
        return 0

    cdef int fill(self, bit_generator, Py_ssize_t count, bint calls_back) except -1:
        if calls_back:
            self.stream = LockingStream(bit_generator)
            return self.fill_all(count, False)
        self.stream = Stream.__new__(Stream)
        self.stream.attach(bit_generator)
        cdef Py_ssize_t size = self.sampler.workspace(&self.job, count)
        if size:
            self.memory = allocate(size + 63)
            self.work = <void *>((<size_t>self.memory + 63) & ~<size_t>63)
        self.sampler.prepare(self.work, &self.job, count)
        with bit_generator.lock:
            return self.fill_all(count, filters)

    cdef int fill_all(self, Py_ssize_t count, bint filtering) except -1:
        cdef Py_ssize_t i, offset = 0
        cdef Py_ssize_t size = 2 if self.job.format == FLOAT16 else 4 if self.job.format == FLOAT32 else 8
        cdef Column *column
        if self.broadcast is None:
            return self.fill_chunk(0, count, filtering)
        for count, arrays in self.broadcast.chunks(self.shape):
            for i in range(len(arrays) // 2):
                column = &self.job.columns[i]
                column.value = point_at(arrays[2 * i], &column.value_stride)
                column.rest = point_at(arrays[2 * i + 1], &column.rest_stride)
            self.fill_chunk(offset, count, filtering)
            PyErr_CheckSignals()
            self.job.out = <char *>self.job.out + count * self.sampler.width * size
            offset += count
        return 0

    cdef int fill_chunk(self, Py_ssize_t offset, Py_ssize_t count, bint filtering) except -1:
        """No Python code runs while the lanes stand in for the bit generator."""
        cdef Py_ssize_t start = 0
        cdef bint stuck = True
        while True:
            if filtering and (count - start) * BRIEF <= self.sampler.batch:
                start, stuck = self.sampler.settle(self.work, &self.job, &self.stream.words, start, count), True
            elif filtering:
                if (count - start) * self.sampler.width >= LANES_PAY:
                    self.stream.open_lanes()
                with nogil:
                    start = self.settle_awhile(start, count, &stuck)
                self.stream.close_lanes()
            if start == count:
                return 0
            PyErr_CheckSignals()
            if stuck:
                self.fill_exactly(offset, start)
                start += 1

    cdef Py_ssize_t settle_awhile(self, Py_ssize_t start, Py_ssize_t count, bint *stuck) noexcept nogil:
        """Until the end, a sample that the filter gives up, or the time to look for Ctrl-C."""
        cdef Py_ssize_t stop, batch = self.sampler.batch
        cdef double began = clock_seconds()
        if self.stream.words.lanes == NULL:
            batch = min(batch, <Py_ssize_t>SLOW_BATCH)
        while True:
            stop = min(start + batch, count)
            start = self.sampler.settle(self.work, &self.job, &self.stream.words, start, stop)
            stuck[0] = start < stop
            if stuck[0] or start == count or fabs(clock_seconds() - began) > 0.025:
                return start

    cdef int fill_exactly(self, Py_ssize_t offset, Py_ssize_t i) except -1:
        global fallbacks
        cdef Py_ssize_t j, width = self.sampler.width
        fallbacks += 1
        values = self.values if self.broadcast is None else self.broadcast.at(self.shape, offset + i)
        result = self.sampler.exact(self.stream, values, TARGETS[<int>self.job.format])
        for j, value in enumerate([result] if width == 1 else result):
            if self.job.format < INT64:
                store(self.job.out, self.job.format, i * width + j, value)
            else:
                (<int64_t *>self.job.out)[i * width + j] = self.fit_integer(value, (offset + i) * width + j)
        return 0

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


cdef const char *point_at(cnp.ndarray array, Py_ssize_t *stride) noexcept:
    if array is None:
        return NULL
    stride[0] = cnp.PyArray_STRIDES(array)[0] if cnp.PyArray_DIMS(array)[0] > 1 else 0
    return cnp.PyArray_BYTES(array)
