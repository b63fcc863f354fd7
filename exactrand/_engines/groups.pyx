"""What the filters for vectors of reals share: drawing whole samples in groups, and giving up only a step of one.

A sample is drawn in *steps*, each a long cell variate or two, and then all its values are rounded. Short samples
go in groups, on the guess that no rounding will need more words. Any other sample goes alone. Where the filter
gives up a step of that, the definition draws just that step.

A law may reject. What is drawn is then an attempt at a sample, and a rejected one writes nothing.
"""

from math import ldexp

from libc.math cimport NAN, fabs

from exactrand._arithmetic.fast.formats cimport FRACTION_BITS, power_of_two, significand_of
from exactrand._engines.sampler cimport PAUSE_STEPS
from exactrand._source.words cimport prefetch, rewind

from exactrand._arithmetic.exact.prefix import Prefix
from exactrand._engines.cells.definition import LONG_DIGITS

cdef enum:
    STEP_WORDS = 2      # the least that a step reads
    NO_SAMPLE = -1
    GIVEN_UP = -1


cdef object prefix_of(double head, double tail):
    """The variate that a filter keeps as a head and a tail."""
    cdef int place
    upper = significand_of(head, &place)
    lower = int(ldexp(fabs(tail), FRACTION_BITS - place))
    return Prefix(<object>upper << FRACTION_BITS | lower, FRACTION_BITS - place, 1 if head > 0 else -1)


cdef int keep_prefix(prefix, double *head, double *tail) except -1:
    """The reverse, for one with at least LONG_DIGITS. A variate outside the range that filters count on gets NaN."""
    spare = prefix.digits.bit_length() - LONG_DIGITS
    upper, lower = divmod(prefix.digits >> spare, <object>1 << FRACTION_BITS)
    cdef double value = prefix.sign * ldexp(upper, FRACTION_BITS + spare - prefix.places)
    head[0] = value if power_of_two(-100) < fabs(value) < power_of_two(16) else NAN
    tail[0] = prefix.sign * ldexp(lower, spare - prefix.places)
    return 0


cdef inline Py_ssize_t with_spare(Py_ssize_t words) noexcept nogil:
    """Enough for the usual rejections too."""
    return words + words // 8 + 32


cdef class GroupSampler(Sampler):
    """It serves one call.

    `ends` has the steps before each sample of the group, and then their number. `words_ahead` is the least that
    the unwritten samples read. A lone sample that is under way is `sample`, and has reached `step`. `known` has
    what the definition drew for the sample `known_for`, by step.
    """

    def __cinit__(self):
        self.sample = self.known_for = NO_SAMPLE

    cdef void set_size(self, Py_ssize_t width, Py_ssize_t steps) noexcept:
        cdef Py_ssize_t length = max(width, steps, 1)
        self.width = width
        self.most_samples = max(CHUNK // length, 1)
        self.sure_words = STEP_WORDS * steps
        self.batch = 1 + (1 << 16) // length

    cdef Py_ssize_t least_words(self, const Job *job, Py_ssize_t sample) noexcept nogil:
        return 0

    cdef void arrange(self, const Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        """Get ready for a group, and set `ends`."""

    cdef Py_ssize_t draw(self, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Draw the steps from `first` on. Returns `stop`, or the step that it gave up and rewound to."""
        return first

    cdef Py_ssize_t finish(self, Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        """Round and write the group's first attempts. Returns `count`, or the first that is left open.

        It counts in `rejected` those before that which it rejects.
        """
        return 0

    def exact_step(self, stream, parameters, step):
        """Draw a step by the definition, keep it as `draw` would, and return it."""
        raise NotImplementedError

    def stored_step(self, parameters, step):
        """What `exact_step` would have returned for a step that `draw` drew."""
        raise NotImplementedError

    def exact_values(self, stream, parameters, steps, to):
        """The definition's rounding of a sample whose steps are drawn."""
        raise NotImplementedError

    cdef Py_ssize_t words_of(self, const Job *job, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        if not job.varying:
            return (stop - start) * self.least_words(job, 0)
        cdef Py_ssize_t sample
        cdef Py_ssize_t total = 0
        for sample in range(start, stop):
            total += self.least_words(job, sample)
        return total

    cdef Py_ssize_t settle_group(self, Job *job, Words *words, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        """Returns the attempts that are finished, with the words just after them."""
        cdef Py_ssize_t least = self.words_of(job, start, start + count)
        prefetch(words, self.words_ahead, with_spare(least))
        self.arrange(job, start, count)
        cdef Py_ssize_t mark = words.next
        words.speculating = True
        cdef Py_ssize_t drawn = self.draw(words, 0, self.ends[count])
        cdef Py_ssize_t complete = count
        while self.ends[complete] > drawn:
            complete -= 1
        self.rejected = 0
        cdef Py_ssize_t finished = self.finish(job, start, complete) if complete else 0
        if finished < count:
            rewind(words, mark)
            self.draw(words, 0, self.ends[finished])
        if finished - self.rejected < count:
            least = self.words_of(job, start, start + finished - self.rejected)
        words.speculating = False
        self.words_ahead -= least
        return finished

    cdef Py_ssize_t settle_alone(self, Job *job, Words *words, Py_ssize_t sample) noexcept nogil:
        """One attempt. Returns the samples written, or GIVEN_UP."""
        if self.sample != sample:
            self.words_ahead -= self.least_words(job, sample)
            self.arrange(job, sample, 1)
            self.sample = sample
            self.step = 0
        cdef Py_ssize_t stop, reached, certain
        cdef Py_ssize_t steps = self.ends[1]
        cdef Py_ssize_t least = self.least_words(job, sample)
        while self.step < steps:
            stop = min((self.step // CHUNK + 1) * CHUNK, steps)
            certain = STEP_WORDS * (steps - self.step) if self.step else least
            prefetch(words, self.words_ahead + certain, with_spare((stop - self.step) * least // steps))
            words.speculating = True    # so that it comes back for more words, and takes none one by one
            reached = self.draw(words, self.step, stop)
            words.speculating = False
            if reached == self.step and self.draw(words, reached, reached + 1) == reached:
                return GIVEN_UP
            self.step = max(reached, self.step + 1)
            if self.step % PAUSE_STEPS == 0 and self.step < steps:
                job.pauses = True
                return GIVEN_UP
        self.rejected = 0
        if self.finish(job, sample, 1) == 0:
            return GIVEN_UP
        if self.rejected:
            self.words_ahead += least
            self.sample = self.known_for = NO_SAMPLE
        return 1 - self.rejected

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """A group leaves out the last eighth of the samples, whose words are what its rejections can use."""
        cdef Py_ssize_t count, finished, written
        if not self.counted:
            self.words_ahead = self.words_of(job, start, job.count)
            self.counted = True
        while start < stop:
            count = min(self.most_samples, stop - start, (job.count - start) * 7 // 8)
            if count > 1 and self.sample != start:
                finished = self.settle_group(job, words, start, count)
                start += finished - self.rejected
                if finished == count:
                    continue
            written = self.settle_alone(job, words, start)
            if written == GIVEN_UP:
                break
            start += written
        return start

    def resume(self, stream, parameters, to):
        if self.known_for != self.sample:
            self.known = {}
            self.known_for = self.sample
        if self.step < self.ends[1]:
            self.known[self.step] = self.exact_step(stream, parameters, self.step)
            self.step += 1
            return None
        steps = [self.known.get(step) or self.stored_step(parameters, step) for step in range(self.step)]
        return self.exact_values(stream, parameters, steps, to)
