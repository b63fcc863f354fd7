"""`dtype`, `size` and `out`, by numpy's rules."""

from operator import index

import numpy as np

from exactrand._arithmetic.fast.formats cimport BIG_INT, FLOAT64, INT64

from exactrand._distributions.spec import show

cnp.import_array()

cdef object DOUBLE = np.float64, LONG = np.int64, empty = np.empty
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


cpdef tuple shape_of(size):
    if type(size) is int:
        shape = (size,)
    else:
        try:
            shape = tuple([index(n) for n in size]) if np.iterable(size) else (index(size),)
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


cdef cnp.ndarray allocate(tuple shape, width, Format format):
    """Big integers start as int64."""
    cdef cnp.npy_intp length
    try:
        if width is None and len(shape) == 1:
            length = shape[0]
            return cnp.PyArray_EMPTY(1, &length, TYPE_NUMBERS[<int>format], False)
        return empty(shape if width is None else (*shape, width), DTYPES[INT64 if format == BIG_INT else format])
    except (ValueError, OverflowError):
        raise ValueError(f"size is past numpy's limit for an array, got {show(shape)}") from None


def integer_output(size, out):
    """`out` once it is checked, or a new int64 array."""
    if out is None:
        return allocate(shape_of(size), None, INT64)
    shape_of_out(out, INT64, size, None, True)
    return out
