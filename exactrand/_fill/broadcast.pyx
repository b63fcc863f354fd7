"""Parameters of which some are arrays: their checks, their regimes, and their values for each sample."""

import numpy as np

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t
from libc.string cimport memset

from exactrand._engines.guards.filter cimport Guards
from exactrand._engines.sampler cimport NAN_REGIME, Column
from exactrand._fill.arrays cimport (
    EXACT_INTEGERS, Spread, broadcast_pair, count_of, is_plain, list_as_doubles, plain_doubles, plan_spread,
    python_number, spread, without_repeats,
)

from exactrand._distributions.spec import show_argument
from exactrand._engines.guards.definition import GuardError
from exactrand._fill.numbers import as_array, checked_reals, integer_array, refuse_wrapped_scalar
from exactrand._language.paths import Refusal

cnp.import_array()

cdef enum:
    SURVEYED = 17       # samples
    CHUNK = 1 << 15     # samples for which broadcast parameters are spread out at a time

cdef object MOST_INTEGER = EXACT_INTEGERS


cdef int check_units(Distribution distribution, tuple values) except -1:
    """numpy takes an astropy array by its numbers, unless it compares it with a limit or with another parameter."""
    units = [getattr(value, "unit", "") if isinstance(value, np.ndarray) and value.ndim else "" for value in values]
    for parameter, unit, value in zip(distribution.parameters, units, values):
        compared = any([other != unit for other in units]) and distribution.has_refusals
        if unit != "" and (parameter.has_limit or compared):
            raise ValueError(f"{parameter.name} must be pure numbers, got {show_argument(parameter.name, value)}")
    return 0


cdef object as_it_is(Parameter parameter, value):
    """A float or an array of numbers, if the value is plainly one. Else None."""
    if cnp.PyArray_CheckExact(value):
        return value if cnp.PyArray_TYPE(value) <= cnp.NPY_DOUBLE else None
    if parameter.integer:
        return None
    if isinstance(value, float) or (type(value) is int and abs(value) <= MOST_INTEGER):
        return float(value)
    return list_as_doubles(value) if type(value) is list or type(value) is tuple else None


@cython.final
cdef class Broadcast:
    """`look_at` takes no more than the shapes. `read_all` then checks the values, and `sampler` finds the regimes.

    `given` has each parameter's exact numbers. `codes` has the regimes over `shape`, if there are several. That
    is `given_shape`, but for the axes along which every array only repeats itself.
    """

    cdef int look_at(self, Distribution distribution, tuple values) except -1:
        cdef Parameter parameter
        cdef Py_ssize_t i
        cdef tuple shape
        self.distribution = distribution
        self.given = []
        self.shapes = []
        self.memory = []
        self.shape = self.given_shape = ()
        for i in range(len(values)):
            parameter = <Parameter>distribution.parameters[i]
            value = python_number(values[i], parameter.integer)
            array = as_it_is(parameter, value)
            if array is None and not (type(value) is int and parameter.integer):
                if isinstance(value, cnp.ndarray):
                    check_units(distribution, values)
                array = as_array(value, parameter.name)
                refuse_wrapped_scalar(value, array, parameter.name)
            given = value if parameter.integer else array       # the form of a count sets its error
            shape = () if array is None or type(array) is float else (<object>array).shape
            self.given_shape = broadcast_pair(self.given_shape, shape)
            if self.given_shape is None:
                shapes = ", ".join([f"{p.name} {np.shape(x)}" for p, x in zip(distribution.parameters, values)])
                raise ValueError(f"shape mismatch: the parameters do not broadcast together: {shapes}")
            if cnp.PyArray_CheckExact(given) and not cnp.PyArray_IS_C_CONTIGUOUS(given):
                given = without_repeats(given, cnp.PyArray_NDIM(given))
                shape = given.shape
            self.given.append(given)
            self.shapes.append(shape)
            self.shape = broadcast_pair(self.shape, shape)
        return 0

    cdef int read(self, Py_ssize_t i, Parameter parameter, out) except -1:
        """Check one parameter, and note where its values are."""
        given = self.given[i]
        if type(given) is float and not parameter.integer:
            self.scalars[i] = given
            self.wholes[i] = Whole(<const char *>&self.scalars[i], NULL, 1)
            self.has_nan |= parameter.survey(&self.scalars[i], 1, ())
            return 0
        if out is not None and np.may_share_memory(given, out):
            given = np.array(given)
        rest = None
        if parameter.integer:
            exact = array = given if is_plain(given, cnp.NPY_INT64) else integer_array(given, parameter.name)
            parameter.check_integers(
                <const int64_t *>cnp.PyArray_DATA(array), cnp.PyArray_SIZE(array), self.shapes[i]
            )
        else:
            exact = array = plain_doubles(given)
            if array is None:
                reals = checked_reals(given, parameter)
                array, rest, exact = reals.value, reals.rest, reals.numbers()
            if rest is None:
                self.has_nan |= parameter.survey(
                    <const double *>cnp.PyArray_DATA(array), cnp.PyArray_SIZE(array), self.shapes[i]
                )
            else:
                self.has_nan |= np.isnan(array).any()
        self.given[i] = exact
        self.memory.append((array, rest))
        self.wholes[i] = Whole(cnp.PyArray_BYTES(array), NULL, cnp.PyArray_SIZE(array))
        if rest is not None:
            self.wholes[i].rest = cnp.PyArray_BYTES(rest)
        return 0

    cdef int read_all(self, out) except -1:
        cdef Py_ssize_t i
        for i in range(len(self.given)):
            self.read(i, <Parameter>self.distribution.parameters[i], out)
        self.count = count_of(self.shape)
        return 0

    cdef Sampler sampler(self):
        cdef Distribution distribution = self.distribution
        cdef Py_ssize_t i
        cdef Guards guards = distribution.guards if distribution.guards is not None else distribution.traced()
        cdef int regime
        self.regime_count = 1
        if self.count and (guards.start >= 0 or self.has_nan):
            self.find_regimes()
        elif guards.start >= 0:     # no sample, so any regime that is not refused will do
            self.occurring[0] = [isinstance(leaf, Refusal) for leaf in guards.leaves].index(False)
        for i in range(self.regime_count):
            regime = self.occurring[i]
            if distribution.samplers.cases[regime] == NULL and distribution.sampler(regime) is None:
                self.refuse_first()
        if self.regime_count == 1:
            self.codes = None
        return distribution.samplers.sampler_for(self.occurring, self.regime_count)

    cdef bint often_rejects(self) noexcept:
        """Whether over a quarter of the samples are of regimes that reject attempts, to judge by a few."""
        cdef Py_ssize_t i
        cdef Py_ssize_t rejecting = 0
        cdef uint8_t regime = self.occurring[0]
        for i in range(SURVEYED):
            if self.codes is not None:
                regime = (<const uint8_t *>cnp.PyArray_DATA(self.codes))[self.count * i // SURVEYED]
            rejecting += (<Sampler>self.distribution.samplers.cases[regime]).rejects
        return 4 * rejecting > SURVEYED

    cdef int find_regimes(self) except -1:
        """Set `codes` and `occurring`."""
        cdef cnp.npy_intp count = self.count
        array = cnp.PyArray_EMPTY(1, &count, cnp.NPY_UINT8, False)
        cdef uint8_t *codes = <uint8_t *>cnp.PyArray_DATA(array)
        cdef Guards guards = self.distribution.guards
        cdef Column columns[MOST_PARAMETERS]
        cdef uint8_t seen[MOST_REGIMES]
        cdef Job job
        cdef Py_ssize_t length, regime
        memset(seen, False, sizeof(seen))
        job.columns = columns
        self.start = 0
        while self.start < count:
            length = self.point(&job, self.shape, self.start, count)
            try:
                guards.find_regimes(columns, length, self.has_nan, codes + self.start, seen, self)
            except GuardError as error:
                rule, index = error.args
                self.distribution.refuse(Refusal(ValueError, rule), self(index), self.shape, self.start + index)
            self.start += length
        self.codes = array
        self.regime_count = 0
        for regime in range(len(guards.leaves)):
            self.occurring[self.regime_count] = regime
            self.regime_count += seen[regime]
        self.occurring[self.regime_count] = NAN_REGIME
        self.regime_count += seen[<int>NAN_REGIME]
        return 0

    def __call__(self, Py_ssize_t index):
        """For the guards: the exact parameters of a sample of the stretch that they are at."""
        return self.at(self.shape, self.start + index)

    cdef int refuse_first(self) except -1:
        leaves = self.distribution.guards.leaves
        refused = [regime for regime, leaf in enumerate(leaves) if isinstance(leaf, Refusal)]
        index = np.isin(self.codes, refused).argmax()
        self.distribution.refuse(leaves[self.codes[index]], self.at(self.shape, index), self.shape, index)
        return 0

    cdef Py_ssize_t point(self, Job *job, tuple shape, Py_ssize_t start, Py_ssize_t count) except -1:
        """Point a job's columns at the samples from `start` on, of `count` in a shape. Returns how many they cover."""
        cdef Py_ssize_t length = count - start
        cdef Py_ssize_t i
        cdef Whole whole
        for i in range(len(self.given)):
            if self.wholes[i].size != 1 and self.wholes[i].size != count:
                length = min(length, CHUNK)
        if self.codes is not None and self.count != count:
            length = min(length, CHUNK)
        for i in range(len(self.given)):
            whole = self.wholes[i]
            if whole.size == 1:
                job.columns[i] = Column(whole.value, whole.rest, 0)
            elif whole.size == count:
                job.columns[i] = Column(whole.value + 8 * start, NULL, 8)
                if whole.rest != NULL:
                    job.columns[i].rest = whole.rest + 8 * start
            else:
                job.columns[i] = Column(
                    self.column_of(whole.value, 8, self.shapes[i], shape, start, length, 2 * i), NULL, 8
                )
                if whole.rest != NULL:
                    job.columns[i].rest = self.column_of(whole.rest, 8, self.shapes[i], shape, start, length, 2 * i + 1)
        job.regimes = NULL
        if self.codes is not None and self.count == count:
            job.regimes = <const uint8_t *>cnp.PyArray_DATA(self.codes) + start
        elif self.codes is not None:
            job.regimes = <const uint8_t *>self.column_of(
                cnp.PyArray_BYTES(self.codes), 1, self.shape, shape, start, length, 2 * MOST_PARAMETERS
            )
        return length

    cdef const char *column_of(
        self, const char *whole, size_t item_size, tuple own, tuple shape, Py_ssize_t start, Py_ssize_t length, int slot
    ) except NULL:
        """Spread out a stretch, in one of the buffers."""
        cdef cnp.npy_intp size = length
        cdef Spread plan
        if self.buffers is None:
            self.buffers = [None] * (2 * MOST_PARAMETERS + 1)
        if self.buffers[slot] is None or len(self.buffers[slot]) < length:
            self.buffers[slot] = cnp.PyArray_EMPTY(1, &size, cnp.NPY_INT64, False)
        plan_spread(&plan, own, shape)
        spread(&plan, whole, item_size, start, length, cnp.PyArray_BYTES(self.buffers[slot]))
        return cnp.PyArray_BYTES(self.buffers[slot])

    cdef list at(self, tuple shape, Py_ssize_t index):
        """The exact parameters of a sample."""
        return [x if type(x) is float else np.broadcast_to(x, shape).item(index) for x in self.given]

    cdef Sampler sampler_at(self, const Job *job, Py_ssize_t i):
        """That of a sample's own regime."""
        return self.distribution.sampler(job.regimes[i] if job.regimes != NULL else self.occurring[0])
