"""`Coins.normal` and `LazyReal.round`, compiled: a Python frame would cost as much as their work."""

cimport cython

from exactrand._coins.continuous.algorithms cimport Continuous
from exactrand._coins.lazy_digits cimport LazyDigits
from exactrand._source.digits cimport DigitSource

from exactrand._coins.continuous import catalogue

cdef object KARNEY = "karney", rounded_class, real_class
cdef Continuous karney = None


def set_classes(real, rounded):
    """The public classes of the results, which are defined on top of this module."""
    global real_class, rounded_class
    real_class, rounded_class = real, rounded


@cython.no_gc
cdef class CompiledLazyReal(LazyDigits):
    def round(self, bits):
        """round($self, bits)
--

The nearest number with so many significant bits.

Parameters
----------
bits : int
    From 1 to 2**24.

Returns
-------
Rounded
    A `Fraction` that also tells the `direction` of rounding.

Examples
--------
>>> x = exactrand.Coins(1).normal()
>>> r = x.round(1000)
>>> (r > x) == (r.direction > 0)
True
"""
        return self.rounded(bits, rounded_class)


cdef class CompiledCoins:
    cdef DigitSource source

    cdef DigitSource checked_source(self):
        if self.source is None:
            raise TypeError(f"this {type(self).__name__} has no source of digits: Coins.__init__ was not called")
        return self.source

    @property
    def _source(self):
        return self.checked_source()

    @_source.setter
    def _source(self, DigitSource source not None):
        self.source = source

    def normal(self, method=KARNEY):
        """normal($self, method='karney')
--

A standard normal, as a `LazyReal`.

Parameters
----------
method : {"karney", "kahn", "duchon"}, optional
    The algorithm.

Examples
--------
>>> coins = exactrand.Coins.from_digits("9148686685171", base=10)
>>> coins.normal(), coins.used
(+1.6…, 7)
"""
        global karney
        if method is KARNEY and karney is not None:
            return karney.lazy(self.checked_source(), real_class, None)
        algorithm = catalogue.named(catalogue.NORMAL, KARNEY if method == "auto" else method)()
        if method is KARNEY:
            karney = algorithm
        return algorithm.lazy(self.checked_source(), real_class, None)
