"""From the arguments of a univariate law's `rvs` to its samples, as scipy reads and returns them."""

import numpy as np
from scipy._lib._util import check_random_state

cimport cython
cimport numpy as cnp
from cpython.sequence cimport PySequence_Fast_ITEMS

from exactrand._distributions.spec cimport Distribution, Parameter
from exactrand._fill.driver cimport sample_from

from exactrand._api.stats.arguments import explained, shifted_counts, squeezed, whole
from exactrand._distributions.stats.declaring import Law

cnp.import_array()


cdef extern from "numpy/arrayscalars.h":
    """
    static PyObject *numpys_double(double value) {
        PyObject *scalar = PyArrayScalar_New(Double);
        if (scalar != NULL) PyArrayScalar_ASSIGN(scalar, Double, value);
        return scalar;
    }
    """
    object numpys_double(double value)


cdef object ABSENT = object()
cdef object AUTO = "auto"
cdef tuple GENERATORS = (np.random.Generator, np.random.RandomState)


cpdef generator_for(law, random_state):
    if random_state is None:
        return law._random_state
    return random_state if isinstance(random_state, GENERATORS) else check_random_state(random_state)


cdef inline object sample_of(Distribution distribution, generator, list values, size):
    if len(values) != len(distribution.parameters):
        raise TypeError(f"the law has {len(distribution.parameters)} parameters, got {len(values)}")
    return sample_from(distribution, generator._bit_generator, PySequence_Fast_ITEMS(values), size, None, None, AUTO)


cpdef draw_reals(law, generator, list values, size):
    """The values are the shapes, the loc and the scale. The list may be changed."""
    cdef Py_ssize_t place = len(values) - 2
    loc = values[place]
    cdef bint is_shifted = not (type(loc) is int or type(loc) is float) or loc != 0
    if not is_shifted:
        del values[place]
    result = sample_of(law.shifted if is_shifted else law.unshifted, generator, values, size)
    return numpys_double(result) if type(result) is float else result


def draw_counts(own, law, generator, list shapes, size):
    """For a `Law` of counts. Without its first argument, it is as a `Door` takes it."""
    cdef Distribution distribution = own.unshifted
    cdef Parameter parameter
    cdef Py_ssize_t place
    for place, parameter in enumerate(distribution.parameters):
        if parameter.integer:
            shapes[place] = whole(shapes[place], parameter.name)
    return sample_of(distribution, generator, shapes, size)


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

    cpdef rvs(self, law, tuple arguments, dict keywords):
        generator = generator_for(law, keywords.get("random_state"))
        try:
            return self.samples(law, generator, self.bound(arguments, keywords))
        except (TypeError, ValueError) as error:
            raise explained(error, law, arguments, keywords) from None


@cython.final
cdef class Doors:
    """The stand-in for `rvs`. `find` gives a class's door or None, and `otherwise` stands in where there is none."""

    cdef dict known
    cdef object find, otherwise

    def __init__(self, find, otherwise):
        self.known, self.find, self.otherwise = {}, find, otherwise

    def __call__(self, scipys, law, tuple arguments, dict keywords):
        door = self.known.get(type(law))
        if door is None and (door := self.find(type(law))) is not None:
            self.known[type(law)] = door
        if door is None or "discrete" in keywords:
            return self.otherwise(scipys, law, arguments, keywords)
        if type(door) is Door:
            return (<Door>door).rvs(law, arguments, keywords)
        return door.rvs(law, arguments, keywords)
