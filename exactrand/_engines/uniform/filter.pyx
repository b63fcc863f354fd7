"""The uniform on [0, 1), whose digits are the stream's bits."""

from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.formats cimport FLOAT32, FLOAT64, TOWARD_ZERO, round_binary, store
from exactrand._engines.sampler cimport Job, Sampler, Variate
from exactrand._source.platform cimport from_bits, leading_zeros
from exactrand._source.words cimport Words, prefetch, rewind, take, vector_path

from exactrand._arithmetic.exact.prefix import Prefix


cdef extern from "_engines/uniform/blocks.h" nogil:
    Py_ssize_t cut_run_vectors(const uint64_t *words, Py_ssize_t count, void *out, bint single, int path)


cdef class UniformVariate(Variate):
    """A uniform of one word, or with `long` of two."""

    def __init__(self, *, bint long):
        self.usual.words = self.least_words = 1 + long
        self.decoder = "two_words" if long else "one_word"

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        cdef Py_ssize_t i, start = words.next, long = self.least_words - 1
        if words.end - start < count << long and not words.speculating:
            for _ in range(count << long):
                take(words)
        count = min(count, (words.end - start) >> long)
        cdef const uint64_t *first = words.buffer + start
        if long:
            for i in range(count):
                high[i], low[i] = from_bits(first[2 * i]), from_bits(first[2 * i + 1])
        else:
            for i in range(count):
                high[i] = from_bits(first[i])
        rewind(words, start + (count << long))
        return count

    def exact(self, stream, shape):
        x = Prefix().extend(stream)
        return x.extend(stream) if self.least_words == 2 else x


cdef inline Py_ssize_t cut_run(const uint64_t *words, Py_ssize_t count, void *out, bint single) noexcept nogil:
    """Cut words to 53 or 24 significant bits, until one has fewer."""
    cdef Py_ssize_t i
    cdef int zeros
    cdef uint64_t bits
    for i in range(cut_run_vectors(words, count, out, single, vector_path), count):
        if words[i] >> (23 if single else 52) == 0:
            return i
        zeros = leading_zeros(words[i])
        bits = (<uint64_t>(1021 - zeros) << 52) + (words[i] << zeros >> 11)
        if single:
            (<float *>out)[i] = <float>from_bits(bits >> 29 << 29)
        else:
            (<double *>out)[i] = from_bits(bits)
    return count


cdef class UniformSampler(Sampler):
    """The uniform rounded down, which is its first significant digits."""

    def __init__(self):
        self.batch = 1 << 15

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Py_ssize_t count, run
        cdef uint64_t word
        cdef int zeros
        while start < stop:
            count, run = min(stop - start, prefetch(words, stop - start, 1)), 0
            if job.format == FLOAT64:
                run = cut_run(words.buffer + words.next, count, <double *>job.out + start, False)
            elif job.format == FLOAT32:
                run = cut_run(words.buffer + words.next, count, <float *>job.out + start, True)
            start += run
            words.next += run
            if run == count:
                continue
            run, word, zeros = words.next, take(words), 0
            if word != 0 and (job.format == FLOAT64 or job.format == FLOAT32):
                zeros = leading_zeros(word)
                word = word << zeros | take(words) >> (64 - zeros)
            if word == 0 or words.starved:
                rewind(words, run)
                break
            store(job.out, job.format, start, round_binary(word, -64 - zeros, job.format, TOWARD_ZERO))
            start += 1
        return start

    def exact(self, stream, parameters, to):
        return Prefix().extend(stream).round(to, stream, down=True)
