"""`dtype`, `size` and `out`, by numpy's rules."""

from itertools import islice
from operator import index

import numpy as np

from cpython.sequence cimport PySequence_Check

from exactrand._arithmetic.fast.formats cimport FLOAT64, INT64
from exactrand._source.buffers cimport MOST_AXES

from exactrand._distributions.spec import show

cnp.import_array()

cdef object DOUBLE = np.float64, LONG = np.int64
cdef tuple DTYPES = tuple([np.dtype(kind) for kind in (np.float64, np.float32, np.float16, np.int64, object)])
cdef int[5] TYPE_NUMBERS = [cnp.NPY_FLOAT64, cnp.NPY_FLOAT32, cnp.NPY_FLOAT16, cnp.NPY_INT64, cnp.NPY_INT64]


cdef int format_of(dtype, bint integer) except -1:
    if dtype is (LONG if integer else DOUBLE) or dtype is None:
        return INT64 if integer else FLOAT64
    try:
        format = DTYPES.index(np.dtype(dtype))
        if (format >= <int>INT64) == integer:
            return format
    except (TypeError, ValueError):
        pass
    allowed = "int64 or object" if integer else "float64, float32 or float16"
    raise TypeError(f"Unsupported dtype {show(dtype)}: dtype must be {allowed}")


cdef tuple lengths_in(size):
    if not PySequence_Check(size) or (isinstance(size, np.ndarray) and size.ndim == 0):
        return (index(size),)
    if len(size) > MOST_AXES:
        raise ValueError(f"size is limited to {<int>MOST_AXES} axes, got {len(size)}")
    return tuple([index(n) for n in islice(size, MOST_AXES)])


cdef inline bint is_plain_shape(size) noexcept:
    if type(size) is not tuple or len(<tuple>size) > MOST_AXES:
        return False
    for length in <tuple>size:
        if type(length) is not int:
            return False
    return True


cpdef tuple shape_of(size):
    cdef tuple shape
    if type(size) is int:
        shape = (size,)
    elif is_plain_shape(size):
        shape = <tuple>size
    else:
        try:
            shape = lengths_in(size)
        except TypeError:
            raise TypeError(f"size must be an integer or a tuple of integers, got {show(size)}") from None
    for n in shape:
        if n < 0:
            raise ValueError(f"size must not have negative dimensions, got {show(size)}")
    return shape


cdef tuple shape_of_out(out, Format format, size, width, bint any_order):
    """Check `out`, and return the shape of its samples. With `any_order`, it may be in Fortran order."""
    if not isinstance(out, np.ndarray):
        raise ValueError(f"out must be a numpy array, got {show(out)}")
    flags = out.flags
    for good, need in (
        (flags.c_contiguous or (any_order and flags.f_contiguous), "contiguous" if any_order else "C-contiguous"),
        (flags.writeable, "writable"),
        (flags.aligned, "aligned"),
        (out.dtype.isnative, "in machine byte order"),
    ):
        if not good:
            raise ValueError(f"Supplied output array out must be {need}, but this one of shape {out.shape} is not")
    if out.dtype != DTYPES[<int>format]:
        raise TypeError(f"out must have the dtype {DTYPES[<int>format]}, as dtype says, got {out.dtype}")
    shape = out.shape if width is None else out.shape[:max(out.ndim - 1, 0)]
    if width is not None and out.shape != (*shape, width):
        raise ValueError(f"out must have a last axis of length {width}, got shape {out.shape}")
    if size is not None and shape_of(size) != shape:
        raise ValueError(f"size must match out.shape when used together, got {show(size)} and {out.shape}")
    return shape


cdef int check_broadcast(list names, tuple given, tuple shape, out) except -1:
    """The named parameters have the `given` shape together, which must broadcast to that of the samples."""
    if len(given) > len(shape) or any([n not in (1, m) for n, m in zip(given[::-1], shape[::-1])]):
        raise ValueError(
            f"Output size {shape} is not compatible with broadcast dimensions of inputs {given}: "
            f"{', '.join(names)} must broadcast to {'size' if out is None else 'out'}"
        )
    return 0


cdef cnp.ndarray new_array(tuple shape, width, int type_number):
    """With a last axis, unless `width` is None."""
    cdef cnp.npy_intp lengths[MOST_AXES + 1]
    cdef int axes = 0
    try:
        for length in shape:
            lengths[axes] = length
            axes += 1
        if width is not None:
            lengths[axes] = width
            axes += 1
        return cnp.PyArray_SimpleNew(axes, lengths, type_number)
    except (ValueError, OverflowError):
        raise ValueError(f"size is past numpy's limit for an array, got {show(shape)}") from None


cdef cnp.ndarray allocate_array(tuple shape, width, Format format):
    """Big integers start as int64."""
    return new_array(shape, width, TYPE_NUMBERS[<int>format])


def integer_output(size, out):
    """`out` once it is checked, or a new int64 array."""
    if out is None:
        return allocate_array(shape_of(size), None, INT64)
    shape_of_out(out, INT64, size, None, True)
    return out


def check_out(out, tuple shape, dtype):
    """`out` once it is checked, for a result of this shape and dtype."""
    shape_of_out(out, <Format><int>DTYPES.index(dtype), None, None, True)
    if out.shape != shape:
        raise ValueError(f"size must match out.shape when used together, got a result of {shape} and {out.shape}")
    return out
