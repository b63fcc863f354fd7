"""One call of a law with vector parameters. Its sampler gets each sample's rows as columns of integers."""

import math
import sys

import numpy as np

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from exactrand._arithmetic.fast.formats cimport BIG_INT, Format
from exactrand._engines.sampler cimport Column
from exactrand._fill.arrays cimport broadcast_pair, list_as_doubles
from exactrand._fill.output cimport check_broadcast, format_of, shape_of, shape_of_out
from exactrand._fill.run cimport new_run, retire

from exactrand._distributions.spec import show
from exactrand._fill.numbers import as_array

cnp.import_array()


cpdef tuple the_one_given(tuple names, tuple values):
    """The name and the value of the argument that is not None."""
    cdef Py_ssize_t i
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t last = 0
    for i in range(len(values)):
        if values[i] is not None:
            count += 1
            last = i
    if count == 1:
        return names[last], values[last]
    given = " and ".join([f"{name}={show(value)}" for name, value in zip(names, values) if value is not None])
    if not given:
        raise TypeError(f"give one of {', '.join(names)}; got none")
    raise ValueError(f"give one of {', '.join(names)}; not both {given}")


cpdef object vector_array(values, str name, int axes, Py_ssize_t limit):
    """An array whose last `axes` axes are a sample's own, each at most `limit` long. An array is not copied."""
    array = None
    if cnp.PyArray_CheckExact(values) and cnp.PyArray_TYPE(values) == cnp.NPY_FLOAT64:
        array = values
    elif type(values) is list or type(values) is tuple or type(values) is range:
        if axes == 1 and len(values) > limit and np.ndim(values[0]) == 0:
            raise ValueError(f"{name} is limited to {limit} entries along an axis, got {len(values)}")
        array = list_as_doubles(values)
    if array is None:
        array = as_array(values, name)
    cdef int axis
    cdef int count = cnp.PyArray_NDIM(array)
    if count < axes:
        error = TypeError if name == "alpha" else ValueError    # as in numpy
        raise error(f"{name} must have at least {axes} dimension{'s' if axes > 1 else ''}, got shape {array.shape}")
    for axis in range(count - axes, count):
        if cnp.PyArray_DIMS(array)[axis] > limit:
            raise ValueError(f"{name} is limited to {limit} entries along an axis, got shape {array.shape}")
    return array


cpdef object without_batch(array, str name, int axes):
    """numpy's legacy methods take no batch."""
    if cnp.PyArray_NDIM(<cnp.ndarray?>array) != axes:
        raise ValueError(f"{name} must be {axes} dimensional, got shape {array.shape}")
    return array


cdef tuple batch_of(array):
    """Of an array of vectors."""
    cdef int axes = cnp.PyArray_NDIM(array)
    return array.shape[:axes - 1] if axes > 1 else ()


cpdef object row_numbers(tuple batch):
    """The place of each row of a batch in C order."""
    return np.arange(math.prod(batch), dtype=np.int64).reshape(batch) if batch else 0


cdef tuple broadcast_batches(tuple names, tuple batches):
    cdef tuple shape = ()
    for batch in batches:
        shape = broadcast_pair(shape, batch)
        if shape is None:
            given = ", ".join([f"{name} {own}" for name, own in zip(names, batches)])
            raise ValueError(f"shape mismatch: the batches do not broadcast together: {given}")
    return shape


@cython.final
@cython.no_gc
@cython.freelist(4)
cdef class VectorCall:
    """Making it checks `size`, `dtype` and `out` against the shape of each named batch, and takes no memory.

    `width` is the length of a sample, or None for a single index.
    """

    def __init__(self, tuple names, tuple batches, width, size, dtype, out, bint integer):
        self.begin(names, batches, width, size, dtype, out, integer)

    cdef int begin(self, tuple names, tuple batches, width, size, dtype, out, bint integer) except -1:
        cdef Format format = <Format>format_of(dtype, integer)
        batch = broadcast_batches(names, batches)
        self.run = new_run()
        self.run.job.format = format
        if format == BIG_INT:
            self.run.large = {}
        if out is not None:
            self.run.shape = shape_of_out(out, format, size, width, False)
        else:
            self.run.shape = batch if size is None else shape_of(size)
        if batch:
            check_broadcast(list(names), batch, self.run.shape, out)
        self.width = width
        self.out = out
        self.is_scalar = width is None and size is None and out is None and not batch
        return 0

    @property
    def count(self):
        """Of the samples; but no more than any array can hold."""
        return min(math.prod(self.run.shape), sys.maxsize)

    cpdef object apart_from_out(self, array):
        return array.copy() if self.out is not None and np.may_share_memory(array, self.out) else array

    cpdef object fill(self, Sampler sampler, bit_generator, tuple columns):
        """Once. Each column is an int, or an int64 array that broadcasts to the samples."""
        cdef Run run = self.run
        cdef Py_ssize_t i
        cdef int64_t integer
        run.sampler = sampler
        run.column_count = len(columns)
        run.integer_columns = -1
        for i, column in enumerate(columns):
            if type(column) is int:
                integer = column
                memcpy(&run.scalars[i].value, &integer, sizeof(integer))
                run.job.columns[i] = Column(<char *>&run.scalars[i].value, NULL, 0)
            else:
                if column.shape != run.shape:
                    column = np.broadcast_to(column, run.shape)
                column = np.ascontiguousarray(self.apart_from_out(column), np.int64)
                run.job.columns[i] = Column(cnp.PyArray_BYTES(column), NULL, sizeof(int64_t))
                run.job.varying = True
                self.arrays = [column, self.arrays]     # they must outlive the fill
        if self.is_scalar:
            result = run.fill_one(bit_generator, False)
        else:
            result = run.fill_array(bit_generator, self.width, self.out, False)
        self.run = None
        retire(run)
        return result
