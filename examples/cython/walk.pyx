"""A compound Poisson walk in a compiled loop. Build it in this folder with: python setup.py build_ext --inplace"""

from cpython.pycapsule cimport PyCapsule_GetPointer
from numpy.random cimport bitgen_t

from exactrand.native cimport AS_DOUBLE, Number, fill, find_law, normal, poisson, real

cdef int GAMMA = find_law("gamma")


def walk(rng, Py_ssize_t steps, double rate):
    """Each step is a normal, and a Poisson number of gamma jumps."""
    cdef bitgen_t *bitgen = <bitgen_t *>PyCapsule_GetPointer(rng.bit_generator.capsule, "BitGenerator")
    cdef Number[2] shape_and_scale = [real(2.5), real(0.1)]
    cdef double place = 0
    cdef double jump
    with rng.bit_generator.lock, nogil:
        for _ in range(steps):
            place = normal(bitgen, place, 0.5)
            for _ in range(poisson(bitgen, rate)):
                fill(GAMMA, bitgen, shape_and_scale, 2, AS_DOUBLE, &jump, 1)
                place += jump
    return place
