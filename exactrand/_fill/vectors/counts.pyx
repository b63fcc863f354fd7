"""The arguments of `multinomial`, `multivariate_hypergeometric` and `categorical`."""

from operator import index

import numpy as np

from exactrand._engines.weights.rows cimport WeightForm
from exactrand._fill.arrays cimport plain_doubles, python_number, without_repeats
from exactrand._fill.output cimport shape_of
from exactrand._fill.vectors.call cimport VectorCall, batch_of, row_numbers, the_one_given, vector_array, without_batch

from exactrand._distributions.spec import Parameter, show
from exactrand._engines.categorical.filter import Categorical
from exactrand._engines.marginals.filter import Multinomial, MultivariateHypergeometric
from exactrand._engines.marginals.items import FewItems, are_few
from exactrand._fill.arguments import Argument
from exactrand._fill.numbers import integer_array
from exactrand._fill.vectors.weight_rows import FORMS, LONG_ROW, MAX_OUTCOMES, weight_array, weight_rows

cnp.import_array()

cdef enum:
    SHORT_ROW = 256     # colours that Python sums quicker than numpy

cdef object TRIALS = Parameter("n", at_least=0, integer=True)
cdef object MOST_TRIALS = 2 ** <object>63 - 1
cdef type NUMPY_INTEGER = np.int64
cdef Py_ssize_t MOST_OUTCOMES = MAX_OUTCOMES, MOST_QUICK = LONG_ROW
cdef dict MOST_ITEMS = {"marginals": 10**9, "count": 2**60, "auto": 2**60}  # the first two are numpy's

CATEGORIES = Argument(weight_array, own_axes=1, sets_width=True)
COLORS = Argument(lambda values, name: np.asarray(values), own_axes=1, sets_width=True)


cdef cnp.ndarray array_of(values, str name):
    """`weight_array`, but quicker where all is well."""
    array = vector_array(values, name, 1, MOST_OUTCOMES)
    return array if cnp.PyArray_SIZE(array) else weight_array(array, name)


cdef WeightRows rows_of(array, str name):
    """`weight_rows`, but quicker where all is well."""
    cdef WeightRows rows
    doubles = plain_doubles(array)
    if doubles is not None and cnp.PyArray_SIZE(doubles) <= MOST_QUICK:
        rows = WeightRows.__new__(WeightRows)
        rows.begin(doubles, <WeightForm><int>FORMS[name], None)
        if rows.first_bad_row() < 0:
            return rows
    return weight_rows(array, name)


def categorical(generator, weights, size, log_weights, out, /):
    name, values = the_one_given(("weights", "log_weights"), (weights, log_weights))
    array = array_of(values, name)
    batch = batch_of(array)
    cdef VectorCall call = VectorCall.__new__(VectorCall)
    call.begin((name,), (batch,), None, size, None, out, True)
    array = without_repeats(array, len(batch))
    rows = rows_of(call.apart_from_out(array), name)
    return call.fill(Categorical(rows), generator._bit_generator, (row_numbers(batch_of(array)),))


def multinomial(generator, n, pvals, size, weights, log_weights, dtype, out, /):
    name, values = the_one_given(("pvals", "weights", "log_weights"), (pvals, weights, log_weights))
    return draw_multinomial(generator, n, array_of(values, name), name, size, dtype, out)


def legacy_multinomial(generator, n, pvals, size, /):
    """It may have no category."""
    if type(n) is not int and type(n) is not NUMPY_INTEGER and np.ndim(n):
        raise TypeError(f"n must be one integer, got {show(n)}")
    try:
        array = vector_array(pvals, "pvals", 1, MOST_OUTCOMES)
    except ValueError:
        if np.ndim(pvals) == 0:
            raise TypeError(f"pvals must be a 1-d sequence, got {show(pvals)}") from None
        raise
    if len(without_batch(array, "pvals", 1)):
        return draw_multinomial(generator, n, array, "pvals", size, None, None)
    TRIALS.check_all(integer_array(n, "n"))
    return np.zeros((*(() if size is None else shape_of(size)), 0), np.int64)


cdef object draw_multinomial(generator, n, cnp.ndarray array, str name, size, dtype, out):
    batch = batch_of(array)
    n = python_number(n, True)
    cdef bint is_simple = type(n) is int and 0 <= n <= MOST_TRIALS
    cdef VectorCall call = VectorCall.__new__(VectorCall)
    width = cnp.PyArray_DIMS(array)[cnp.PyArray_NDIM(array) - 1]
    call.begin(("n", name), (() if is_simple else np.shape(n), batch), width, size, dtype, out, True)
    if not is_simple:
        trials = integer_array(n, "n")
        TRIALS.check_all(trials)
        n = trials if trials.ndim else int(trials)
    array = without_repeats(array, len(batch))
    sampler = Multinomial(rows_of(call.apart_from_out(array), name))
    return call.fill(sampler, generator._bit_generator, (n, row_numbers(batch_of(array))))


def multivariate_hypergeometric(generator, colors, nsample, size, method, dtype, out, /):
    if not isinstance(method, str) or method not in MOST_ITEMS:
        raise ValueError(f"method must be 'count' or 'marginals', got {show(method)}")
    array = COLORS.read(colors, "colors")
    if array.ndim != 1 or (array.size and (array.dtype.kind not in "iu" or array[array.argmin()] < 0)):
        raise ValueError(f"colors must be a one-dimensional sequence of nonnegative integers, got {show(colors)}")
    is_long = array.size > SHORT_ROW and int(array.max()) * array.size < MOST_TRIALS
    total = int(array.sum(dtype=np.int64)) if is_long else sum(array.tolist())
    if total >= MOST_ITEMS[method]:
        raise ValueError(f"sum(colors) must be less than {MOST_ITEMS[method]} when method is {method!r}, got {total}")
    try:
        drawn = index(nsample)
    except TypeError:
        raise ValueError(f"nsample must be an integer, got {show(nsample)}") from None
    if not 0 <= drawn <= total:
        raise ValueError(f"nsample must be from 0 to sum(colors), which is {total}, got {show(drawn)}")
    call = VectorCall((), (), len(array), size, dtype, out, True)
    array = np.array(array, np.int64)
    sampler = FewItems(array, drawn, total) if are_few(drawn, total, len(array)) else MultivariateHypergeometric(array)
    return call.fill(sampler, generator._bit_generator, (int(drawn), 0))
