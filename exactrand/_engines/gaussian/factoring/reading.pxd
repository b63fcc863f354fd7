"""A covariance in doubles, read as repair.py reads it: its symmetry, its blocks and their sizes."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs

cdef enum:
    UNLABELLED = -1


cdef struct Reading:
    const double *entries
    Py_ssize_t size
    bint by_lower


cdef inline double asymmetry_of(const double *entries, Py_ssize_t size) except? -1:
    """It is 0 only for a symmetric matrix, and inf only if an entry is not finite."""
    cdef Py_ssize_t i, j
    cdef double a, b
    cdef double most = 0
    cdef double zero = 0
    for i in range(size):
        for j in range(i + 1):
            a = entries[i * size + j]
            b = entries[j * size + i]
            zero += (a - a) + (b - b)
            if a != b:
                most = max(most, min(fabs(a - b) / (1 + min(fabs(a), fabs(b))), 1e300), 1e-300)
        if i >= 256:
            PyErr_CheckSignals()
    return most if zero == 0 else INFINITY


cdef inline bint are_linked(Reading matrix, Py_ssize_t i, Py_ssize_t j) noexcept:
    cdef double below = matrix.entries[max(i, j) * matrix.size + min(i, j)]
    cdef double above = matrix.entries[min(i, j) * matrix.size + max(i, j)]
    return below != (0 if matrix.by_lower else -above)


cdef inline void label_blocks(Reading matrix, Py_ssize_t *labels, Py_ssize_t *queue) noexcept:
    """Label each row with the first row of its block. The queue is room for as many rows."""
    cdef Py_ssize_t first, j
    cdef Py_ssize_t queued = 0
    cdef Py_ssize_t followed = 0
    for j in range(matrix.size):
        labels[j] = UNLABELLED
    for first in range(matrix.size):
        if labels[first] != UNLABELLED:
            continue
        labels[first] = queue[queued] = first
        queued += 1
        while followed < queued < matrix.size:
            for j in range(first + 1, matrix.size):
                if labels[j] == UNLABELLED and are_linked(matrix, queue[followed], j):
                    labels[j] = first
                    queue[queued] = j
                    queued += 1
            followed += 1


cdef inline double largest_entry(Reading matrix, const Py_ssize_t *rows, Py_ssize_t count) noexcept:
    """In some rows, which ascend, and their columns. NULL stands for all."""
    cdef Py_ssize_t i, j
    cdef const double *row
    cdef double largest = 0
    for i in range(count):
        row = matrix.entries + (i if rows == NULL else rows[i]) * matrix.size
        for j in range(i + 1 if matrix.by_lower else count):
            largest = max(largest, fabs(row[j if rows == NULL else rows[j]]))
    return largest
