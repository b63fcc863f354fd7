"""The Fisher-Yates shuffle: from the last place down to place 1, swap its item with that of a uniform place up to it.

The partners are drawn for a block of places, and the swaps are done after. So neither loop has a branch to mispredict.
"""

from libc.stdint cimport UINT32_MAX, uint64_t
from libc.string cimport memcpy

from exactrand._engines.integers.bounded cimport draw_each, in_hand
from exactrand._engines.integers.pieces cimport BLOCK, MASK, MOST_REJECTIONS, mask_for
from exactrand._source.platform cimport prefetch_memory

cdef enum:
    STRETCH = 32            # bytes that are swapped at a time
    CACHED = 1 << 19        # bytes of a line that may be expected in the cache
    AHEAD = 24              # swaps


cdef void plan_shuffle(
    Shuffle *task, char *data, Py_ssize_t item_size, int axes, const Py_ssize_t *shape, const Py_ssize_t *strides,
    int axis, bint apart,
) noexcept nogil:
    """Along one axis of an array. Unless the lines are `apart`, entries that lie side by side move as one item."""
    cdef int other
    task.data = data
    task.length = shape[axis]
    task.stride = strides[axis]
    task.item_size = item_size
    task.method = MASK
    task.apart = apart
    task.lines = 1
    task.axes = 0
    for other in reversed(range(axes)):
        if other == axis or shape[other] == 1:
            continue
        if not apart and shape[other] > 0 and strides[other] == task.item_size:
            task.item_size *= shape[other]
        else:
            task.lengths[task.axes] = shape[other]
            task.strides[task.axes] = strides[other]
            task.axes += 1
            task.lines *= shape[other]


cdef inline char *start_of(const Shuffle *task, Py_ssize_t line) noexcept nogil:
    """Lines are numbered in C order."""
    cdef char *start = task.data
    cdef int axis
    for axis in range(task.axes - 1):
        start += line % task.lengths[axis] * task.strides[axis]
        line //= task.lengths[axis]
    return start + line * task.strides[task.axes - 1] if task.axes else start


cdef inline bint masked_partners(
    Pieces *pieces, Py_ssize_t top, Py_ssize_t count, Py_ssize_t certain, uint64_t *partners
) noexcept nogil:
    """What `draw_each` gives by a mask, for the spans top, top - 1, ... A rejected partner is written over."""
    cdef uint64_t place = top
    cdef uint64_t end = top - count
    cdef uint64_t mask, partner, before, end_of_mask
    cdef Py_ssize_t next, last
    cdef Py_ssize_t rejections = 0
    while place > end and rejections < MOST_REJECTIONS:
        mask = mask_for(place)
        end_of_mask = max(end, mask >> 1)
        in_hand(pieces, certain - (top - place))
        next = pieces.next
        last = pieces.end
        before = place
        while next < last and place > end_of_mask:
            partner = pieces.buffer[next] & mask
            partners[top - place] = partner
            place -= partner <= place
            next += 1
        rejections = 0 if place < before else rejections + next - pieces.next
        pieces.next = next
    return place == end


cdef inline bint draw_partners(
    Pieces *pieces, Method method, Py_ssize_t top, Py_ssize_t count, Py_ssize_t certain, uint64_t *partners
) noexcept nogil:
    """For `count` places from `top` down. `certain` steps are still to come, these included."""
    cdef Py_ssize_t i
    if method == MASK and top <= UINT32_MAX:
        return masked_partners(pieces, top, count, certain, partners)
    for i in range(count):
        partners[i] = top - i
    return draw_each(pieces, method, partners, count)


cdef inline void swap(char *first, char *second, size_t size) noexcept nogil:
    """Up to a stretch. The two may be the same."""
    cdef char[STRETCH] one, other
    memcpy(one, first, size)
    memcpy(other, second, size)
    memcpy(first, other, size)
    memcpy(second, one, size)


cdef inline void swap_items(char *first, char *second, Py_ssize_t size) noexcept nogil:
    """Each copy has a constant size, so that none is a call."""
    cdef Py_ssize_t done = 0
    while size - done >= STRETCH:
        swap(first + done, second + done, STRETCH)
        done += STRETCH
    while size - done >= 8:
        swap(first + done, second + done, 8)
        done += 8
    if size - done >= 4:
        swap(first + done, second + done, 4)
        done += 4
    if size - done >= 2:
        swap(first + done, second + done, 2)
        done += 2
    if size > done:
        swap(first + done, second + done, 1)


cdef inline void swap_all(
    char *line, Py_ssize_t stride, Py_ssize_t size, Py_ssize_t top, const uint64_t *partners, Py_ssize_t count
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Py_ssize_t fetched = count - AHEAD if top * max(stride, -stride) > CACHED else 0
    for i in range(count):
        if i < fetched:
            prefetch_memory(line + <Py_ssize_t>partners[i + AHEAD] * stride)
        swap_items(line + (top - i) * stride, line + <Py_ssize_t>partners[i] * stride, size)


cdef inline void swap_in_line(
    const Shuffle *task, char *line, Py_ssize_t top, const uint64_t *partners, Py_ssize_t count
) noexcept nogil:
    """The commonest sizes are constants in copies of the loop."""
    if task.item_size == 8:
        swap_all(line, task.stride, 8, top, partners, count)
    elif task.item_size == 4:
        swap_all(line, task.stride, 4, top, partners, count)
    elif task.item_size == 1:
        swap_all(line, task.stride, 1, top, partners, count)
    else:
        swap_all(line, task.stride, task.item_size, top, partners, count)


cdef bint shuffle_steps(const void *given, Pieces *pieces, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef const Shuffle *task = <const Shuffle *>given
    cdef uint64_t partners[BLOCK]
    cdef Py_ssize_t last = task.length - 1
    cdef Py_ssize_t line = start // last
    cdef Py_ssize_t top = last - start % last
    cdef Py_ssize_t count, certain, other
    while start < stop:
        count = min(top, stop - start, <Py_ssize_t>BLOCK)
        certain = stop - start if last <= UINT32_MAX else count     # a longer line starts with whole words
        if not draw_partners(pieces, task.method, top, count, certain, partners):
            return False
        for other in range(line, line + 1 if task.apart else task.lines):
            swap_in_line(task, start_of(task, other), top, partners, count)
        start += count
        top -= count
        if top == 0:
            line += 1
            top = last
    return True
