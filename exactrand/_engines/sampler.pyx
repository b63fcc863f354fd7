"""What an engine offers the fill driver, and what a basic variate offers the formula engine.

`exact` defines a sampler: its values and the words it reads. `settle` is a filter for it, which may give
up on any sample but must otherwise read the same words and write the same values.
"""

from cpython.pyport cimport PY_SSIZE_T_MAX
from cpython.ref cimport PyObject
from libc.math cimport NAN
from libc.stdlib cimport free, malloc

from exactrand._arithmetic.fast.formats cimport store
from exactrand._source.platform cimport exchange_pointer
from exactrand._source.words cimport prefetch, rewind

from exactrand._source.words import stuck_source


cdef extern from "Python.h" nogil:     # a tuple never changes, so reading it needs no GIL
    PyObject *PyTuple_GET_ITEM(PyObject *items, Py_ssize_t i)


CLOSE_BITS = CLOSE_BALL_BITS
OPERAND_LIMIT = MOST_OPERANDS
PARAMETER_LIMIT = MOST_PARAMETERS
REGIME_LIMIT = NAN_REGIME

cdef int era = 0


def forget_workspaces():
    """For tests that switch a tier on or off."""
    global era
    era += 1


cdef inline int key_of(const Job *job) noexcept nogil:
    return 8 * era + job.format


cdef class Sampler:
    """`width` is the number of values in a sample. `batch` samples take a few milliseconds at most.

    `sure_words` is how many words a sample is sure to read. For a long vector it is only a guide.
    `fixed_draws` lists the variates of a sample, if it reads the same ones whatever its parameters are.
    One that `rejects` may drop a whole attempt at a formula. `patience` is the most rejections in a row
    that its filter bears.
    """

    fixed_draws = ()

    def __cinit__(self):
        self.width = 1
        self.batch = 8192
        self.sure_words = 1
        self.patience = PY_SSIZE_T_MAX

    def __dealloc__(self):
        free(self.spare)

    cdef void *borrow(self, const Job *job, Py_ssize_t count) noexcept nogil:
        """Memory for one call, whose `workspace_in` is prepared; NULL if there is none to be had.

        Its first bytes say what kind of job it was prepared for.
        """
        cdef void *memory = exchange_pointer(&self.spare, NULL) if self.keeps_workspace and not job.varying else NULL
        if memory != NULL and (<int *>memory)[0] == key_of(job):
            self.prepare_again(workspace_in(memory), job, count)
            return memory
        free(memory)
        memory = malloc(self.workspace(job, count) + CACHE_LINE)
        if memory != NULL:
            (<int *>memory)[0] = key_of(job)
            self.prepare(workspace_in(memory), job, count)
        return memory

    cdef void give_back(self, void *memory, const Job *job) noexcept nogil:
        if self.keeps_workspace and not job.varying:
            memory = exchange_pointer(&self.spare, memory)
        if memory != NULL:
            free(memory)

    cdef void prepare_again(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        """For a sampler that `keeps_workspace`, in place of `prepare`, where the last call had the same format."""

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        """The bytes of scratch memory wanted for a call of `count` samples."""
        return 0

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        """Set up the scratch memory, once in a call. The columns may be read only if none varies."""

    cdef int foresee(self, void *work, const Job *job, int regime, needs) except -1:
        """For a sampler that `foresees`, before any word is drawn: tell `needs` of each sample that needs a table."""
        return 0

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """Write samples from `start` on, and return `stop` or the first one given up.

        In that case `words` stands at the start of that sample, or of a fresh attempt at it.
        """
        return start

    def exact(self, stream, parameters, to):
        """One value, or a list of `width` values, from exact parameters (float, int or Fraction).

        `to` is a FloatFormat; for an integer law it is the size past which only the sign matters.
        """
        raise NotImplementedError

    def resume(self, stream, parameters, to):
        """What the driver calls where `settle` gave up.

        It may take just one step by the definition, and return None for the filter to go on: one variate of a long
        vector, or one attempt that is rejected.
        """
        return self.exact(stream, parameters, to)

    def out_of_patience(self):
        """The error for that many rejections."""
        return stuck_source()


cdef class NotANumber(Sampler):
    """What a NaN parameter gives. It makes some draws and drops them, so that later samples keep their words."""

    cdef tuple draws
    cdef Py_ssize_t count

    def __init__(self, Py_ssize_t width, tuple draws):
        self.width = width
        self.draws = draws
        self.sure_words = 0
        self.count = len(draws)
        for variate in draws:
            self.sure_words += (<Variate?>variate).least_words

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Py_ssize_t sample, mark, i
        cdef double high, low, radius
        cdef PyObject *variate
        for sample in range(start, stop):
            prefetch(words, (stop - sample) * self.sure_words, self.sure_words)
            mark = words.next
            for i in range(self.count):
                variate = PyTuple_GET_ITEM(<PyObject *>self.draws, i)
                if not (<Variate>variate).draw(words, &high, &low, &radius, NULL, 1):
                    rewind(words, mark)
                    return sample
            for i in range(self.width):
                store(job.out, job.format, sample * self.width + i, NAN)
        return stop

    def exact(self, stream, parameters, to):
        for variate in self.draws:
            variate.exact(stream)
        return [NAN] * self.width


cdef class ExactOnly(Sampler):
    """A base for samplers written in Python, which have no filter."""

    def __init__(self, Py_ssize_t width):
        self.width = width


cdef class Variate:
    """A count, or a real variate whose later digits are fair bits. It reads at least `least_words` words.

    `decoder` names the kernel that turns what it draws into a ball. One that `is_gated` has only `draw_at`. The
    operands of one that `takes_leaves` are parameters and draws, as many as it likes. A slow one has a `batch`,
    as a sampler has.
    """

    is_whole = is_gated = takes_leaves = False
    values = 1
    batch = 1 << 30

    @property
    def signed(self):
        return self.inline_draw.paste.sign != 0

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        """Draw up to `count` variates and return how many. On giving up or starving, rewind to that one."""
        return 0

    cdef Py_ssize_t workspace(self) noexcept nogil:
        """The bytes that its gate keeps from one draw to the next. They start as zeros."""
        return 0

    cdef bint needs_table(self, const Gate *gate) noexcept nogil:
        return False

    cdef bint draw_at(self, Words *words, double *rows, const Gate *gate) noexcept nogil:
        """Draw one, into its first three rows. False on giving up; the caller rewinds."""
        return False

    def exact(self, stream, *operands):
        """The same draw, as a `Prefix`, an `Ideal` or an int. Each operand is an `Ideal`.

        One with several `values` gives a list. Those after the first are of the next draws, whose rows it writes too.
        """
        raise NotImplementedError
