"""Parameters of which some are arrays: their checks, their regimes, and their values for each sample."""

import numpy as np

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from exactrand._distributions.spec cimport (
    HAS_EXTREME, HAS_INEXACT, HAS_NAN, NAN_REGIME, findings_of, findings_of_count,
)
from exactrand._engines.sampler cimport Column, integer_at, real_at, rest_at
from exactrand._fill.arrays cimport (
    EXACT_INTEGERS, Spread, broadcast_pair, count_of, is_plain, list_as_doubles, plain_doubles, plan_spread, spread,
)
from exactrand._source.platform cimport leading_zeros

from exactrand._distributions.spec import show_argument
from exactrand._fill.numbers import as_array, checked_reals, integer_array, refuse_wrapped_scalar

cnp.import_array()

cdef enum:
    CHUNK = 1 << 15     # samples for which broadcast parameters are spread out at a time

cdef object MOST_INTEGER = EXACT_INTEGERS


cdef int check_units(Distribution distribution, tuple values) except -1:
    """numpy takes an astropy array by its numbers, unless it compares it with a limit or with another parameter."""
    units = [getattr(value, "unit", "") if isinstance(value, np.ndarray) and value.ndim else "" for value in values]
    for parameter, unit, value in zip(distribution.parameters, units, values):
        compared = distribution.violation is not None and any([other != unit for other in units])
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
    """`look_at` takes no more than the shapes. `check` then reads the values, and picks the sampler.

    `given` has each parameter's exact numbers. `codes` has the regimes over `shape`, if there are several.
    """

    cdef int look_at(self, Distribution distribution, tuple values) except -1:
        cdef Parameter parameter
        cdef Py_ssize_t i
        self.distribution = distribution
        self.given = []
        self.shapes = []
        self.memory = []
        self.shape = ()
        for i in range(len(values)):
            parameter = <Parameter>distribution.parameters[i]
            value = values[i]
            array = as_it_is(parameter, value)
            if array is None and not (type(value) is int and parameter.integer):
                if isinstance(value, cnp.ndarray):
                    check_units(distribution, values)
                array = as_array(value, parameter.name)
                refuse_wrapped_scalar(value, array, parameter.name)
            self.given.append(value if parameter.integer else array)    # the form of a count sets its error
            self.shapes.append(() if array is None or type(array) is float else (<object>array).shape)
        for shape in self.shapes:
            self.shape = broadcast_pair(self.shape, shape)
            if self.shape is None:
                given = ", ".join([f"{p.name} {own}" for p, own in zip(distribution.parameters, self.shapes)])
                raise ValueError(f"shape mismatch: the parameters do not broadcast together: {given}")
        return 0

    cdef int read(self, Py_ssize_t i, Parameter parameter, out) except -1:
        """Check one parameter, and note where its values are."""
        given = self.given[i]
        if type(given) is float and not parameter.integer:
            self.scalars[i] = given
            self.wholes[i] = Whole(<const char *>&self.scalars[i], NULL, 1)
            self.findings |= parameter.survey(&self.scalars[i], 1, ())
            return 0
        if out is not None and np.may_share_memory(given, out):
            given = np.array(given)
        rest = None
        if parameter.integer:
            exact = array = given if is_plain(given, cnp.NPY_INT64) else integer_array(given, parameter.name)
            self.findings |= parameter.check_integers(
                <const int64_t *>cnp.PyArray_DATA(array), cnp.PyArray_SIZE(array), self.shapes[i]
            )
        else:
            exact = array = plain_doubles(given)
            if array is None:
                reals = checked_reals(given, parameter)
                array, rest, exact = reals.value, reals.rest, reals.numbers()
            if rest is None:
                self.findings |= parameter.survey(
                    <const double *>cnp.PyArray_DATA(array), cnp.PyArray_SIZE(array), self.shapes[i]
                )
            else:
                self.findings |= HAS_INEXACT | HAS_EXTREME | (HAS_NAN if np.isnan(array).any() else 0)
        self.given[i] = exact
        self.memory.append((array, rest))
        self.wholes[i] = Whole(cnp.PyArray_BYTES(array), NULL, cnp.PyArray_SIZE(array))
        if rest is not None:
            self.wholes[i].rest = cnp.PyArray_BYTES(rest)
        return 0

    cdef Sampler check(self, out):
        cdef Distribution distribution = self.distribution
        cdef Py_ssize_t i
        for i in range(len(self.given)):
            self.read(i, <Parameter>distribution.parameters[i], out)
        self.count = count_of(self.shape)

        cdef const uint8_t *codes
        cdef const uint8_t *bad
        if distribution.violation is not None:
            violations = self.codes_of(distribution.violation)
            codes = <const uint8_t *>cnp.PyArray_DATA(violations)
            bad = <const uint8_t *>memchr(codes, 1, self.count)
            if bad != NULL:
                distribution.refuse(self.at(self.shape, bad - codes), self.shape, bad - codes)

        cdef uint64_t occurring = 0
        if distribution.regime is not None or self.findings & HAS_NAN:
            regimes = self.codes_of(distribution.regime)
            codes = <const uint8_t *>cnp.PyArray_DATA(regimes)
            for i in range(self.count):
                occurring |= <uint64_t>1 << codes[i]
            self.codes = regimes
        self.occurring = occurring = occurring or 1
        if occurring & ~distribution.samplers.present:
            for i in range(NAN_REGIME + 1):
                if occurring >> i & 1:
                    distribution.sampler(i)
        sampler = distribution.samplers.sampler_for(occurring)
        if occurring & (occurring - 1) == 0:
            self.codes = None
        return sampler

    cdef object codes_of(self, Predicates predicates):
        """A flat array over `shape`. A sample with a NaN parameter has NAN_REGIME, unless it breaks a rule."""
        cdef cnp.npy_intp count = self.count
        array = cnp.PyArray_ZEROS(1, &count, cnp.NPY_UINT8, False)
        cdef uint8_t *codes = <uint8_t *>cnp.PyArray_DATA(array)
        cdef bint marks_nan = self.findings & HAS_NAN and predicates is self.distribution.regime
        cdef Column columns[MOST_PARAMETERS]
        cdef Job job
        cdef Py_ssize_t length, i, j
        cdef Py_ssize_t start = 0
        cdef bint trusted = predicates is None or predicates.can_judge(
            self.findings & HAS_INEXACT, self.findings & HAS_EXTREME
        )
        job.columns = columns
        while start < count:
            length = self.point(&job, self.shape, start, count)
            if predicates is not None:
                predicates.evaluate(columns, length, codes + start)
            for i in range(0 if trusted else length):
                if not can_judge(predicates, self.distribution, columns, i):
                    codes[start + i] = predicates.exactly(self.at(self.shape, start + i))
                    PyErr_CheckSignals()
            for j in range(len(self.given) if marks_nan else 0):
                for i in range(0 if (<Parameter>self.distribution.parameters[j]).integer else length):
                    if real_at(columns + j, i) != real_at(columns + j, i):
                        codes[start + i] = NAN_REGIME
            start += length
        return array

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
        return self.distribution.sampler(job.regimes[i] if job.regimes != NULL else 63 - leading_zeros(self.occurring))


cdef bint can_judge(Predicates predicates, Distribution distribution, const Column *columns, Py_ssize_t i) noexcept:
    cdef Py_ssize_t j
    cdef bint inexact = False
    cdef bint extreme = False
    for j in range(len(distribution.parameters)):
        if (<Parameter>distribution.parameters[j]).integer:
            extreme |= findings_of_count(integer_at(columns + j, i))
        else:
            inexact |= rest_at(columns + j, i) != 0
            extreme |= findings_of(real_at(columns + j, i)) & HAS_EXTREME
    return predicates.can_judge(inexact, extreme)
