"""The walk that reads the words of attempts, in order, and writes each draw to its rows.

A draw has three rows, `stride` apart. A basic variate writes a pair of doubles to the first two.
"""

from cpython.ref cimport PyObject
from libc.stdint cimport uint8_t

from exactrand._engines.sampler cimport InlineDraw, Variate
from exactrand._source.words cimport Words


cdef struct DrawSlot:
    InlineDraw kind
    PyObject *variate
    double *rows
    double *shapes              # of a gamma: c for each lane, or a vector of one


cdef struct Walk:
    Py_ssize_t count, stride
    Py_ssize_t words            # that an attempt nearly always takes; 0 if it has no such number
    Py_ssize_t shape_mask       # 0 if one shape stands for all lanes, and else -1
    Py_ssize_t drawn            # for `mixed`: the next lane
    DrawSlot *slots


cdef struct WalkLoops:
    # Each returns `stop`, or the attempt that it gave up and rewound to.
    # The attempts in some lanes. With `spill`, it may write a vector past them.
    Py_ssize_t (*lanes)(const Walk *walk, Words *words, Py_ssize_t first, Py_ssize_t stop, bint spill) noexcept nogil
    # Attempt i takes the next lane of walks[codes[i]], and its words start at marks[i]. It stops at a NULL walk.
    # Without marks, attempt i takes lane i, and no walk may be NULL.
    Py_ssize_t (*mixed)(Walk **walks, const uint8_t *codes, Words *words, Py_ssize_t first, Py_ssize_t stop,
                        Py_ssize_t *marks) noexcept nogil


cdef inline void add_draw(Walk *walk, Variate variate, double *rows) noexcept:
    """The caller keeps the variate alive, and has given the walk room for one more slot."""
    cdef bint has_words = variate.inline_draw.words and (walk.words or not walk.count)
    walk.slots[walk.count] = DrawSlot(variate.inline_draw, <PyObject *>variate, rows, rows)
    walk.words = walk.words + variate.inline_draw.words if has_words else 0
    walk.count += 1
