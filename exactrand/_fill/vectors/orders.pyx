"""Weighted choice without replacement: a sort for each row of weights."""

import math

import numpy as np

cimport numpy as cnp
from libc.stdint cimport int64_t
from libc.string cimport memset

from exactrand._arithmetic.fast.formats cimport FLOAT64
from exactrand._distributions.spec cimport Distribution
from exactrand._engines.order.filter cimport STRETCH, Order
from exactrand._engines.sampler cimport Job, Sampler
from exactrand._fill.locking cimport LockedStream
from exactrand._fill.output cimport new_array
from exactrand._fill.run cimport check_interrupts, filters_are_on
from exactrand._source.buffers cimport data_of
from exactrand._source.words cimport LANES_PAY, close_lanes, open_lanes

from exactrand._arithmetic.exact.rounding import FLOAT_FORMATS
from exactrand._distributions.basic import standard_exponential
from exactrand._distributions.spec import name_row

cnp.import_array()

cdef Sampler EXPONENTIAL = (<Distribution>standard_exponential).sampler(0)


cdef int draw_exponentials(LockedStream stream, double *out, Py_ssize_t count) except -1:
    """As `standard_exponential` does."""
    cdef Job job
    cdef Py_ssize_t start = 0
    memset(&job, 0, sizeof(job))
    job.out = out
    job.count = count
    job.format = FLOAT64
    while start < count:
        stream.acquire()
        if filters_are_on():
            if count - start >= LANES_PAY:
                open_lanes(&stream.words)
            start = EXPONENTIAL.settle(NULL, &job, &stream.words, start, count)
            close_lanes(&stream.words)
        stream.allow_python()
        if start < count:
            out[start] = EXPONENTIAL.exact(stream, (), FLOAT_FORMATS[<int>FLOAT64])
            start += 1
    return 0


def first_items(bit_generator, reals, str name, tuple shape):
    """For each row of a checked `ParameterArray`, so many indices."""
    batch = reals.value.shape[:reals.value.ndim - 1]
    cdef Py_ssize_t row
    cdef Py_ssize_t rows = math.prod(batch)
    cdef Py_ssize_t wanted = math.prod(shape)
    cdef Order order = Order(reals, name == "log_weights")
    for row in range(rows):
        if (possible := order.possible_in(row, 0, order.width)) < wanted:
            where = name_row(name, batch, row)
            raise ValueError(f"Fewer non-zero entries in {where} than size: {possible} and {wanted}")
    cdef cnp.ndarray result = new_array(batch + shape, None, cnp.NPY_INT64)
    cdef int64_t *out = <int64_t *>cnp.PyArray_DATA(result)
    cdef LockedStream stream = LockedStream(bit_generator)
    room = np.empty(min(order.width, <Py_ssize_t>STRETCH))
    cdef double *exponentials = <double *>data_of(room)
    cdef Py_ssize_t start, stop
    cdef Py_ssize_t unchecked = 0
    try:
        if wanted:
            for row in range(rows):
                order.begin(row, wanted, filters_are_on())
                stop = 0
                while stop < order.width:
                    start = stop
                    stop = min(start + STRETCH, order.width)
                    draw_exponentials(stream, exponentials, order.possible_in(row, start, stop))
                    order.add(start, stop, exponentials)
                    unchecked += stop - start
                    if unchecked >= STRETCH:
                        check_interrupts()
                        unchecked = 0
                order.finish(out + row * wanted, stream)
    finally:
        stream.release()
    return result
