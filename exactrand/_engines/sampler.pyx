"""What an engine offers the fill driver, and what a basic variate offers the formula engine.

`exact` defines a sampler: its values and the words it reads. `settle` is a filter for it, which may give
up on any sample but must otherwise read the same words and write the same values.
"""


cdef class Sampler:
    """`width` is the number of values in a sample. `batch` samples take a few milliseconds at most."""

    def __cinit__(self):
        self.width = 1
        self.batch = 8192

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        """The bytes of scratch memory wanted for a call of `count` samples."""
        return 0

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        """Set up the scratch memory, once in a call. The columns may be read only if none varies."""

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """Write samples from `start` on, and return `stop` or the first one given up.

        In that case `words` stands at the start of that sample, or of a fresh attempt at it.
        """
        return start

    def exact(self, stream, parameters, to):
        """One sample, or a list of `width` values, from exact parameters (float, int or Fraction).

        `to` is a FloatFormat; for an integer law it is the size past which only the sign matters.
        """
        raise NotImplementedError


cdef class ExactOnly(Sampler):
    """A base for samplers written in Python, which have no filter."""

    def __init__(self, Py_ssize_t width):
        self.width = width


cdef class Variate:
    """A basic real variate whose later digits are fair bits. It reads at least `least_words` words.

    `decoder` names the block operation that turns what `draw` wrote into balls, or is None if it wrote balls.
    """

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        """Draw up to `count` variates and return how many. On giving up or starving, rewind to that one."""
        return 0

    def exact(self, stream, shape):
        """The same draw, as a `Prefix`. `shape(places)` gives the shape's range and a precision to work at."""
        raise NotImplementedError
