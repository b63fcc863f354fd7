"""The samples of a job, one by one."""

from libc.math cimport NAN
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.formats cimport FLOAT64
from exactrand._engines.sampler cimport Job, integer_at, real_at, rest_at
from exactrand._engines.single.entry cimport MOST_SINGLE_PARAMETERS, Single, Tape, as_parameter, play_first
from exactrand._source.words cimport Words


cdef inline Py_ssize_t settle_singly(
    Single single, int parameter_count, int integer_columns, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """As `Sampler.settle`, for float64 or int64, where no word is unread. `integer_columns` has a bit for each."""
    cdef Tape tape
    cdef double given[MOST_SINGLE_PARAMETERS]
    cdef double value
    cdef Py_ssize_t sample, i
    given[0] = given[1] = given[2] = 0
    for sample in range(start, stop):
        for i in range(parameter_count):
            if integer_columns >> i & 1:
                given[i] = as_parameter(integer_at(job.columns + i, sample))
            else:
                given[i] = real_at(job.columns + i, sample) if rest_at(job.columns + i, sample) == 0 else NAN
        value = single(words.bitgen.state, words.bitgen.next_uint64, &tape, given[0], given[1], given[2])
        if value != value:
            play_first(words, &tape)
            return sample
        if job.format == FLOAT64:
            (<double *>job.out)[sample] = value
        else:
            (<int64_t *>job.out)[sample] = <int64_t>value
    return stop
