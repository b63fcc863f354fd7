"""From a call's arguments to its result. Everything is checked before a word is drawn or `out` is touched."""

import numpy as np

cimport numpy as cnp
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.ref cimport Py_INCREF
from cpython.sequence cimport PySequence_Fast_ITEMS
from cpython.tuple cimport PyTuple_GET_SIZE, PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from exactrand._arithmetic.fast.formats cimport BIG_INT, Format
from exactrand._distributions.spec cimport Parameter
from exactrand._engines.guards.filter cimport UNSURE, Guards, regime_of_one
from exactrand._engines.sampler cimport MOST_REGIMES, Column, Sampler
from exactrand._fill.arrays cimport EXACT_INTEGERS, python_number
from exactrand._fill.broadcast cimport Broadcast
from exactrand._fill.output cimport allocate_array, check_broadcast, format_of, shape_of, shape_of_out
from exactrand._fill.run cimport Run, Scalar, new_run, retire
from exactrand._source.float_mode cimport call_in_default_mode, mode_is_default

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._engines.guards.definition import GuardError
from exactrand._fill.numbers import exact_number, integer_array, real_array
from exactrand._engines.supervision import warn
from exactrand._language.paths import Refusal

cnp.import_array()

cdef enum:
    NOT_PLAIN = -1
    CHECKED_FIRST = 1 << 24     # samples

SATURATION = "a result is beyond int64, and saturates at the limit; in a Generator, dtype=object gives its true value"

cdef object AUTO = "auto"


cdef inline int take_plain(Parameter parameter, value, Scalar *scalar) except -2:
    """Check and keep a number that its column holds exactly. Returns whether it is NaN, or NOT_PLAIN."""
    cdef int overflow = 0
    cdef int64_t integer
    if isinstance(value, float) and not parameter.integer:
        scalar.value = PyFloat_AS_DOUBLE(value)
    elif type(value) is int:
        integer = PyLong_AsLongLongAndOverflow(value, &overflow)
        if overflow or not (parameter.integer or -EXACT_INTEGERS <= integer <= EXACT_INTEGERS):
            return NOT_PLAIN
        if parameter.integer:
            memcpy(&scalar.value, &integer, sizeof(integer))
            return parameter.check_integers(&integer, 1, ())
        scalar.value = integer
    else:
        return NOT_PLAIN
    if not parameter.admits(scalar.value):
        parameter.check(scalar.value)
    return scalar.value != scalar.value


cdef object exact_scalar(Parameter parameter, value):
    if parameter.integer:
        return integer_array(value, parameter.name).item()
    if isinstance(value, (str, bytes)):
        return real_array(value, parameter.name).numbers().item()
    return exact_number(value, parameter.name)


cdef bint is_array(value) except -1:
    if isinstance(value, cnp.ndarray):
        return cnp.PyArray_NDIM(value) > 0
    if isinstance(value, (float, int, cnp.generic)):
        return False
    return isinstance(value, (list, tuple)) or np.ndim(value) > 0


cdef Sampler careful_sampler(Run run, Distribution distribution, bint has_nan):
    """For scalars whose regime is new, or refused, or not known from rough numbers."""
    cdef uint8_t regime
    cdef uint8_t seen[MOST_REGIMES]
    cdef Guards guards = distribution.traced()
    values = run.values or run.column_values(0)
    try:
        guards.find_regimes(run.columns, 1, has_nan, &regime, seen, [values].__getitem__)
    except GuardError as error:
        distribution.refuse(Refusal(ValueError, error.args[0]), values)
    sampler = distribution.sampler(regime)
    if sampler is None:
        distribution.refuse(guards.leaves[regime], values)
    return sampler


cdef tuple as_tuple(PyObject **items, Py_ssize_t count):
    cdef tuple result = PyTuple_New(count)
    cdef Py_ssize_t i
    for i in range(count):
        Py_INCREF(<object>items[i])
        PyTuple_SET_ITEM(result, i, <object>items[i])
    return result


cdef inline bint take_scalars(Run run, Distribution distribution, PyObject **given) except -1:
    """Set the run's columns and sampler. False if some parameter is an array."""
    cdef Py_ssize_t i, later
    cdef Parameter parameter
    cdef Scalar *scalar
    cdef int found
    cdef bint has_nan = False
    cdef dict inexact = None
    run.column_count = PyTuple_GET_SIZE(distribution.parameters)
    for i in range(run.column_count):
        parameter = <Parameter>distribution.parameters[i]
        scalar = &run.scalars[i]
        run.columns[i] = Column(<char *>&scalar.value, NULL, 0)
        run.integer_columns |= parameter.integer << i
        found = take_plain(parameter, <object>given[i], scalar)
        if found == NOT_PLAIN:
            found = take_plain(parameter, python_number(<object>given[i], parameter.integer), scalar)
        if found == NOT_PLAIN:
            for later in range(i, run.column_count):
                if is_array(<object>given[later]):
                    return False
            value = exact_scalar(parameter, <object>given[i])
            found = take_plain(parameter, value, scalar)
        if found == NOT_PLAIN:
            parameter.check(value)
            scalar.value, scalar.rest = approximate(value)
            run.columns[i].rest = <char *>&scalar.rest
            inexact = {**(inexact or {}), i: value}
            found = False
        has_nan |= found
    if inexact is not None:
        run.values = [inexact.get(i, value) for i, value in enumerate(run.column_values(0))]

    cdef int regime = UNSURE
    if distribution.guards is not None and not has_nan:
        regime = regime_of_one(distribution.guards, run.columns)
    cdef PyObject *known = distribution.samplers.cases[regime] if regime != UNSURE else NULL
    run.sampler = <Sampler>known if known != NULL else careful_sampler(run, distribution, has_nan)
    return True


cdef object fill_array(Run run, Distribution distribution, bit_generator, size, out):
    cdef Format format = run.job.format
    cdef Broadcast broadcast = run.broadcast
    width = distribution.width
    if out is not None:
        run.shape = shape_of_out(out, format, size, width, broadcast is None and width is None and format != BIG_INT)
    else:
        run.shape = shape_of(size) if size is not None else () if broadcast is None else broadcast.given_shape
    if broadcast is not None:
        if run.shape != broadcast.given_shape:
            names = [parameter.name for parameter in distribution.parameters]
            check_broadcast(names, broadcast.given_shape, run.shape, out)
        broadcast.read_all(out)
        if out is None and broadcast.count > CHECKED_FIRST:
            allocate_array(run.shape, width, format)    # a result that is too large fails before the regimes are found
        run.sampler = broadcast.sampler()
        run.job.occurring = broadcast.occurring
        run.job.regime_count = broadcast.regime_count
    return run.fill_array(bit_generator, width, out, distribution.calls_back)


def sample(Distribution distribution, bit_generator, tuple values, size, dtype, out, method=AUTO):
    """A Python number if all is scalar, and else an array."""
    if len(values) != len(distribution.parameters):
        raise TypeError(f"the law has {len(distribution.parameters)} parameters, got {len(values)}")
    return sample_from(distribution, bit_generator, PySequence_Fast_ITEMS(values), size, dtype, out, method)


cdef object sample_from(Distribution distribution, bit_generator, PyObject **values, size, dtype, out, method):
    if not mode_is_default():
        given = as_tuple(values, len(distribution.parameters))
        return call_in_default_mode(sample, (distribution, bit_generator, given, size, dtype, out, method), {})
    cdef Run run = new_run()
    if method is not AUTO:
        distribution = distribution.by_method(method)
    run.job.format = <Format>format_of(dtype, distribution.integer)
    if run.job.format == BIG_INT:
        run.large = {}
        distribution = distribution.for_objects or distribution
    return finish(run, distribution, bit_generator, values, size, out)


def sample_digits(Distribution distribution, bit_generator, tuple values, size, out, digits):
    """As `sample`, for a formula, in the format of its definition's `Digits`. The caller has set the default mode."""
    cdef Run run = new_run()
    run.job.format = BIG_INT
    run.job.defers = True
    run.large = {}
    run.digits = digits
    return finish(run, distribution, bit_generator, PySequence_Fast_ITEMS(values), size, out)


cdef inline object finish(Run run, Distribution distribution, bit_generator, PyObject **values, size, out):
    cdef int i
    if not take_scalars(run, distribution, values):
        run.broadcast = Broadcast.__new__(Broadcast)
        run.broadcast.look_at(distribution, as_tuple(values, run.column_count))
        run.job.varying = True
        for i in range(run.column_count):
            run.integer_columns |= (<Parameter>distribution.parameters[i]).integer << i
    run.single = distribution.single
    if size is None and out is None and run.broadcast is None and distribution.width is None:
        result = run.fill_one(bit_generator, distribution.calls_back)
    else:
        result = fill_array(run, distribution, bit_generator, size, out)
    if run.job.saturated:
        warn(SATURATION)
    retire(run)
    return result
