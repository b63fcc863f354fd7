"""The uniform on [0, 1), whose digits are the stream's bits."""

from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport Ball
from exactrand._arithmetic.fast.formats cimport FLOAT32, FLOAT64, FRACTION_BITS, TOWARD_ZERO, round_binary, store
from exactrand._engines.sampler cimport Job, Sampler, Variate
from exactrand._engines.uniform.draw cimport first_digits, uniform_pair
from exactrand._source.bulk cimport vector_path
from exactrand._source.platform cimport bits_of, from_bits, leading_zeros
from exactrand._source.words cimport Words, prefetch, rewind, take

from exactrand._engines.uniform import definition

cdef enum:
    SINGLE_FRACTION_BITS = 23


cdef extern from "_engines/uniform/blocks.h" nogil:
    Py_ssize_t cut_run_vectors(const uint64_t *words, Py_ssize_t count, void *out, bint single, int path)


cdef class UniformVariate(Variate):
    """A uniform of one word, or with `long` of two."""

    def __init__(self, *, bint long):
        self.inline_draw.words = self.least_words = 1 + long
        self.decoder = "two_words" if long else "one_word"

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        """One at a time, as the walk draws most by itself."""
        cdef Py_ssize_t start = words.next
        cdef uint64_t first = take(words)
        cdef Ball uniform = uniform_pair(first, take(words) if self.least_words == 2 else 0)
        if words.starved:
            rewind(words, start)
            return 0
        high[0] = uniform.high
        low[0] = uniform.low
        return 1

    def exact(self, stream):
        return definition.draw(stream, self.least_words)


cdef inline Py_ssize_t cut_run(const uint64_t *words, Py_ssize_t count, void *out, bint single) noexcept nogil:
    """Cut words to 53 or 24 significant bits, until one has fewer."""
    cdef Py_ssize_t i
    cdef int spare_bits = FRACTION_BITS - SINGLE_FRACTION_BITS
    for i in range(cut_run_vectors(words, count, out, single, vector_path), count):
        if words[i] >> (SINGLE_FRACTION_BITS if single else FRACTION_BITS) == 0:
            return i
        if single:
            (<float *>out)[i] = <float>from_bits(bits_of(first_digits(words[i])) >> spare_bits << spare_bits)
        else:
            (<double *>out)[i] = first_digits(words[i])
    return count


cdef class UniformSampler(Sampler):
    """The uniform rounded down, which is its first significant digits."""

    def __init__(self):
        self.batch = 1 << 15

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Py_ssize_t count, run, mark
        cdef uint64_t word
        cdef int zeros
        while start < stop:
            count = min(stop - start, prefetch(words, stop - start, 1))
            if count == 0:
                break
            run = 0
            if job.format == FLOAT64:
                run = cut_run(words.buffer + words.next, count, <double *>job.out + start, False)
            elif job.format == FLOAT32:
                run = cut_run(words.buffer + words.next, count, <float *>job.out + start, True)
            start += run
            words.next += run
            if run == count:
                continue

            # A float16, or a word with too few significant digits, which takes the rest from the next.
            mark = words.next
            word = take(words)
            zeros = 0
            if word != 0 and (job.format == FLOAT64 or job.format == FLOAT32):
                zeros = leading_zeros(word)
                word = word << zeros | take(words) >> (64 - zeros)
            if word == 0 or words.starved:
                rewind(words, mark)
                break
            store(job.out, job.format, start, round_binary(word, -64 - zeros, job.format, TOWARD_ZERO))
            start += 1
        return start

    def exact(self, stream, parameters, to):
        return definition.sample(stream, to)
