"""The arguments of `dirichlet`."""

cimport numpy as cnp

from exactrand._engines.dirichlet.rows cimport AlphaRows
from exactrand._fill.arrays cimport count_of, plain_doubles, without_repeats
from exactrand._fill.vectors.call cimport VectorCall, batch_of, row_numbers, vector_array, without_batch

from exactrand._engines.dirichlet.filter import Dirichlet
from exactrand._fill.arguments import Argument
from exactrand._fill.numbers import ParameterArray, check_entries, real_array

cnp.import_array()

cdef enum:
    MOST_ALPHAS = 10_000_000

ALPHA = Argument(lambda values, name: vector_array(values, name, 1, MOST_ALPHAS), own_axes=1, sets_width=True)


cdef object draw_dirichlet(generator, cnp.ndarray array, size, dtype, out, bint takes_zero):
    batch = batch_of(array)
    width = cnp.PyArray_DIMS(array)[cnp.PyArray_NDIM(array) - 1]
    cdef VectorCall call = VectorCall.__new__(VectorCall)
    call.begin(("alpha",), (batch,), width, size, dtype, out, False)
    array = call.apart_from_out(without_repeats(array, len(batch)))
    batch = batch_of(array)
    doubles = plain_doubles(array)
    alphas = real_array(array, "alpha") if doubles is None else tuple.__new__(ParameterArray, (doubles, None, None))
    count = count_of(batch)
    cdef AlphaRows rows = AlphaRows(alphas, count)
    bad = rows.first_bad_row(count)
    if not takes_zero and (bad is not None or rows.any_zero):
        check_entries(alphas, 1, 0, "alpha", above=0, nan=True)
    if bad is not None:
        check_entries(alphas, 1, bad, "alpha", at_least=0, nan=True)
    return call.fill(Dirichlet(rows, call.count), generator._bit_generator, (row_numbers(batch),))


def dirichlet(generator, alpha, size, dtype, out, /):
    return draw_dirichlet(generator, vector_array(alpha, "alpha", 1, MOST_ALPHAS), size, dtype, out, True)


def legacy_dirichlet(generator, alpha, size, /):
    array = without_batch(vector_array(alpha, "alpha", 1, MOST_ALPHAS), "alpha", 1)
    return draw_dirichlet(generator, array, size, None, None, False)
