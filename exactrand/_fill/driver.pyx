"""From a call's arguments to its result. Everything is checked before a word is drawn or `out` is touched."""

import warnings

import numpy as np

cimport numpy as cnp
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t
from libc.string cimport memcpy

from exactrand._arithmetic.fast.formats cimport BIG_INT, FLOAT16, FLOAT32, FLOAT64, Format
from exactrand._distributions.spec cimport Distribution, Parameter, is_extreme
from exactrand._engines.sampler cimport Column
from exactrand._fill.output cimport allocate, format_of, shape_of, shape_of_out
from exactrand._fill.run cimport Run, Scalar
from exactrand._source.platform cimport bits_of

from exactrand._arithmetic.exact.computed import approximate
from exactrand._engines.switch import NotANumber
from exactrand._fill.broadcast import Broadcast, as_fractions
from exactrand._fill.numbers import exact_number, integer_array, real_array

cnp.import_array()

cdef object AUTO = "auto", NUMPY_INTEGER = np.integer, LEAST = INT64_MIN, MOST = INT64_MAX


cdef object as_scalar(Parameter parameter, value):
    """The exact value, or None for an array."""
    if parameter.integer:
        if (type(value) is int or isinstance(value, NUMPY_INTEGER)) and LEAST <= value <= MOST:
            return int(value)
        return None if is_array(value) else integer_array(value, parameter.name).item()
    if (type(value) is int and -9007199254740992 <= value <= 9007199254740992) or isinstance(value, float):
        return float(value)
    if is_array(value):
        return None
    if isinstance(value, (str, bytes)) or hasattr(value, "__array__"):
        return real_array(value, parameter.name).numbers().item()
    return exact_number(value, parameter.name)


cdef bint is_array(value) except -1:
    if isinstance(value, cnp.ndarray):
        return cnp.PyArray_NDIM(value) > 0
    return isinstance(value, (list, tuple)) or np.ndim(value) > 0


cdef bint take_scalars(Run run, Distribution distribution, tuple given) except -1:
    """Set the run's columns and sampler. False if some parameter is an array."""
    cdef Py_ssize_t i
    cdef Parameter parameter
    cdef Scalar *scalar
    cdef int64_t integer
    cdef bint nan = False, delicate = False
    cdef list converted = None
    for i in range(len(given)):
        parameter, value, scalar = <Parameter>distribution.parameters[i], given[i], &run.scalars[i]
        if type(value) is not float or parameter.integer:
            if converted is None:
                converted = list(given)
            value = converted[i] = as_scalar(parameter, value)
            if value is None:
                return False
        if type(value) is not float or not parameter.admits(value):
            parameter.check(value)
        if parameter.integer:
            integer = value
            memcpy(&scalar.value, &integer, sizeof(integer))
        elif type(value) is float:
            scalar.value, scalar.rest = value, 0
            nan, delicate = nan or scalar.value != scalar.value, delicate or is_extreme(scalar.value)
        else:
            (scalar.value, scalar.rest), delicate = approximate(value), True
        run.job.columns[i] = Column(<char *>&scalar.value, <char *>&scalar.rest, 0, 0)
    run.values = values = given if converted is None else tuple(converted)
    cdef bint plain = len(given) <= 4 and not delicate
    if plain and is_last_call(distribution, run.scalars, len(given)):
        run.sampler = distribution.last_sampler
        return True
    if delicate:
        values = tuple(as_fractions(values))
    if distribution.violation is not None and distribution.violation(*values):
        distribution.refuse(run.values)
    if nan:
        run.sampler = NotANumber(distribution.width or 1)
    else:
        run.sampler = distribution.sampler(() if distribution.regime is None else distribution.regime(*values))
    if plain:
        for i in range(len(given)):
            distribution.last_values[i] = run.scalars[i].value
        distribution.last_sampler = run.sampler
    return True


cdef inline bint is_last_call(Distribution distribution, const Scalar *scalars, Py_ssize_t count) noexcept:
    cdef Py_ssize_t i
    for i in range(count):
        if bits_of(scalars[i].value) != bits_of(distribution.last_values[i]):
            return False
    return distribution.last_sampler is not None


cdef object fill_one(Run run, bit_generator, bint calls_back):
    cdef int64_t[1] result
    cdef double wide
    cdef float single
    run.job.out = result
    run.fill(bit_generator, 1, calls_back)
    if run.job.format == FLOAT64:
        memcpy(&wide, result, sizeof(wide))
        return wide
    if run.job.format == FLOAT32:
        memcpy(&single, result, sizeof(single))
        return single
    if run.job.format == FLOAT16:
        return np.frombuffer((<char *>result)[:2], np.float16).item()
    return run.large[0] if run.large else result[0]


cdef object fill_array(Run run, Distribution distribution, bit_generator, size, out):
    cdef Format format = run.job.format
    cdef Py_ssize_t count = 1
    width, broadcast = distribution.width, run.broadcast
    if out is not None:
        run.shape = shape_of_out(out, format, size, width, broadcast is None and width is None and format != BIG_INT)
    else:
        run.shape = shape_of(size) if size is not None else () if broadcast is None else broadcast.shape
    if broadcast is not None:
        check_broadcast(distribution, broadcast.shape, run.shape, "size" if out is None else "out")
        if out is not None:
            broadcast.keep_apart_from(out)
    cdef cnp.ndarray array = allocate(run.shape, width, format) if out is None or format == BIG_INT else out
    if cnp.PyArray_SIZE(array):
        count, run.job.out = cnp.PyArray_SIZE(array) // run.sampler.width, cnp.PyArray_DATA(array)
        run.fill(bit_generator, count, distribution.calls_back)
    if format != BIG_INT:
        return array
    objects = array.astype(object)
    for place, value in run.large.items():
        objects.flat[place] = value
    if out is None:
        return objects
    out[...] = objects
    return out


cdef int check_broadcast(Distribution distribution, tuple given, tuple shape, name) except -1:
    if len(given) > len(shape) or any([n not in (1, m) for n, m in zip(given[::-1], shape[::-1])]):
        names = ", ".join([parameter.name for parameter in distribution.parameters])
        raise ValueError(
            f"Output size {shape} is not compatible with broadcast dimensions of inputs {given}: "
            f"{names} must broadcast to {name}"
        )
    return 0


def sample(Distribution distribution, bit_generator, tuple values, size, dtype, out, method=AUTO):
    """A Python number if all is scalar, and else an array."""
    cdef Run run = Run.__new__(Run)
    if method is not AUTO:
        distribution = distribution.by_method(method)
    run.job.format = <Format>format_of(dtype, distribution.integer)
    if run.job.format == BIG_INT:
        run.large = {}
    run.reserve(len(values) + 1)
    if not take_scalars(run, distribution, values):
        run.broadcast = Broadcast(distribution, values)
        run.sampler, run.job.varying = run.broadcast.sampler, True
    if size is None and out is None and run.broadcast is None and distribution.width is None:
        result = fill_one(run, bit_generator, distribution.calls_back)
    else:
        result = fill_array(run, distribution, bit_generator, size, out)
    if run.job.saturated:
        warnings.warn(
            "a result is beyond int64, and saturates at the limit; dtype=object gives its true value",
            RuntimeWarning, 2,
        )
    return result
