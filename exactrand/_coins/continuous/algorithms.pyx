"""The algorithms that end in a lazy real, as objects that `Coins` and the array kernels share."""

from exactrand._coins.continuous.ahrens_dieter cimport ahrens_dieter
from exactrand._coins.continuous.kahn cimport kahn
from exactrand._coins.continuous.karney cimport half_trial, karney, keeps_after_0, keeps_after_1, propose_whole
from exactrand._coins.continuous.von_neumann cimport early_rejection, keeps, keeps_below_half, von_neumann
from exactrand._coins.lazy_digits cimport make_lazy_digits
from exactrand._coins.lazy_uniform cimport clear, numerator_of
from exactrand._coins.memo cimport (
    early_round, karney_fractions, karney_half, karney_whole, learn, von_neumann_round,
)
from exactrand._source.digits cimport begin_step
from exactrand._source.float_mode cimport call_in_default_mode, mode_is_default


cdef class Continuous:
    """The base class draws the uniform on (0, 1), which takes no digit."""

    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil:
        out.negative = out.half = out.whole = 0
        clear(&out.fraction)

    cpdef lazy(self, DigitSource source, type kind, scale=None):
        """A sample times `scale`, as a `kind` of `LazyDigits`."""
        cdef Sample sample
        if not mode_is_default():
            return call_in_default_mode(self.lazy, (source, kind, scale), {})
        source.lock.acquire()
        begin_step(&source.digits)
        self.draw(&source.digits, &sample)
        source.lock.depth -= 1
        source.check()
        return make_lazy_digits(kind, source, &sample, scale)

    def with_spare_bits(self, DigitSource source):
        """A sample in base 2, followed by the bits drawn but not read: its digits, their places, and its sign."""
        cdef Digits *digits = &source.digits
        cdef Sample sample
        self.draw(digits, &sample)
        source.check()
        known = numerator_of(digits, &sample.fraction, sample.whole)
        spare = digits.bits >> 1 >> (63 - digits.left)
        return known << digits.left | spare, sample.fraction.count + digits.left, -1 if sample.negative else 1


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
