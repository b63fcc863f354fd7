"""From the arguments of a univariate law's `rvs` to its samples, as scipy reads and returns them."""

import numpy as np
from scipy._lib._util import check_random_state

cimport cython
from cpython.sequence cimport PySequence_Fast_ITEMS

from exactrand._distributions.spec cimport Distribution
from exactrand._fill.driver cimport sample_from

from exactrand._api.stats.arguments import explained, shifted_counts, squeezed
from exactrand._distributions.stats.declaring import Law

cdef object ABSENT = object()
cdef object AUTO = "auto"
cdef object FLOAT64 = np.float64
cdef tuple GENERATORS = (np.random.Generator, np.random.RandomState)


cpdef generator_for(law, random_state):
    if random_state is None:
        return law._random_state
    return random_state if isinstance(random_state, GENERATORS) else check_random_state(random_state)


cpdef draw_reals(law, generator, list values, size):
    """The values are the shapes, the loc and the scale."""
    cdef Py_ssize_t place = len(values) - 2
    loc = values[place]
    cdef bint is_shifted = not (type(loc) is int or type(loc) is float) or loc != 0
    if not is_shifted:
        values = values[:place] + values[place + 1:]
    cdef Distribution distribution = law.shifted if is_shifted else law.unshifted
    if len(values) != len(distribution.parameters):
        raise TypeError(f"the law has {len(distribution.parameters)} parameters, got {len(values)}")
    result = sample_from(distribution, generator._bit_generator, PySequence_Fast_ITEMS(values), size, None, None, AUTO)
    return FLOAT64(result) if type(result) is float else result


@cython.final
cdef class Door:
    """`draw` is a `Law` of reals, or a function of scipy's law, the generator, a list of values and the size.

    The values are the shapes; and then, unless the law `is_count`, the loc and the scale.
    """

    cdef tuple names
    cdef list defaults
    cdef Py_ssize_t shape_count
    cdef bint is_count, is_plain
    cdef object draw

    def __init__(self, list shapes, bint is_count, draw):
        others = {"loc": 0, "size": None} if is_count else {"loc": 0, "scale": 1, "size": None}
        self.names = (*shapes, *others)
        self.defaults = [ABSENT] * len(shapes) + list(others.values())
        self.shape_count = len(shapes)
        self.is_count, self.is_plain, self.draw = is_count, isinstance(draw, Law), draw

    cdef list bound(self, tuple arguments, dict keywords):
        """A value for each name."""
        cdef list values = self.defaults[:]
        cdef Py_ssize_t i
        cdef Py_ssize_t unused = len(keywords) - ("random_state" in keywords)
        for i in range(len(values)):
            if i < len(arguments):
                values[i] = arguments[i]
            elif unused and self.names[i] in keywords:
                values[i] = keywords[self.names[i]]
                unused -= 1
            elif i < self.shape_count:
                raise TypeError(f"rvs() lacks the shape {self.names[i]}")
        if unused or len(arguments) > len(values):
            raise TypeError(f"rvs() takes {', '.join(self.names)} and random_state, once each")
        return values

    cdef object samples(self, law, generator, list values):
        size = values.pop()
        cdef Py_ssize_t i
        for i in range(len(values)):
            if not isinstance(values[i], (float, int)):
                values[i] = squeezed(values[i], self.names[i])
        if type(size) is not int and size is not None and np.size(size) == 0 and not any(map(np.ndim, values)):
            size = None
        if self.is_plain:
            return draw_reals(self.draw, generator, values, size)
        if not self.is_count:
            return self.draw(law, generator, values, size)
        loc = values.pop()
        if type(loc) is int and loc == 0:
            return self.draw(law, generator, values, size)
        return shifted_counts(self.draw, law, generator, values, loc, size)

    def rvs(self, law, tuple arguments, dict keywords):
        generator = generator_for(law, keywords.get("random_state"))
        try:
            return self.samples(law, generator, self.bound(arguments, keywords))
        except (TypeError, ValueError) as error:
            raise explained(error, law, arguments, keywords) from None
