"""The algorithms that end in a lazy real, as objects that `Coins` and the array kernels share."""

from exactrand._coins.lazy_uniform cimport clear
from exactrand._coins.lazy_digits cimport make_real
from exactrand._coins.continuous.ahrens_dieter cimport ahrens_dieter
from exactrand._coins.continuous.kahn cimport kahn
from exactrand._coins.continuous.karney cimport half_trial, karney, keeps_after_0, keeps_after_1, propose_whole
from exactrand._coins.memo cimport (
    early_round, karney_fractions, karney_half, karney_whole, learn, von_neumann_round,
)
from exactrand._coins.continuous.von_neumann cimport early_rejection, keeps, keeps_below_half, von_neumann
from exactrand._source.digits cimport begin_step


cdef class Continuous:
    """The base class draws the uniform on (0, 1), which takes no digit."""

    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil:
        out.negative = out.half = out.whole = 0
        clear(&out.fraction)

    cpdef lazy(self, DigitSource source, type kind, scale=None):
        """A sample times `scale`, as a `kind` of `Real`."""
        cdef Sample sample
        source.lock.acquire()
        begin_step(&source.digits)
        self.draw(&source.digits, &sample)
        source.lock.depth -= 1
        source.check()
        return make_real(kind, source, &sample, scale)


cdef class VonNeumann(Continuous):
    def __init__(self):
        learn(&von_neumann_round, keeps)

    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil:
        von_neumann(digits, out)


cdef class EarlyRejection(Continuous):
    def __init__(self):
        learn(&early_round, keeps_below_half)

    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil:
        early_rejection(digits, out)


cdef class AhrensDieter(Continuous):
    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil:
        ahrens_dieter(digits, out)


cdef class Karney(Continuous):
    def __init__(self):
        learn(&karney_half, half_trial)
        learn(&karney_whole, propose_whole)
        learn(&karney_fractions[0], keeps_after_0)
        learn(&karney_fractions[1], keeps_after_1)

    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil:
        karney(digits, out)


cdef class Kahn(Continuous):
    def __init__(self):
        learn(&von_neumann_round, keeps)

    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil:
        kahn(digits, out)
