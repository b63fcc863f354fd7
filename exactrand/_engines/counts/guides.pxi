# Tables for many samples of one law. They give the values of draw.pxd, only sooner.

from libc.stdint cimport UINT32_MAX, int16_t, int64_t, uint32_t, uint64_t
from libc.string cimport memset

from exactrand._engines.counts.draw cimport (
    SCAN_MARGIN, UNIFORM_STEP, Range, attempt, chance_at, is_out_of_reach, is_uneven, offset_of, side_of, step_of,
)
from exactrand._engines.counts.plan cimport Plan, ratio_at
from exactrand._engines.counts.table cimport LONGEST_SCAN, STEPS, Staircase, staircases
from exactrand._engines.sampler cimport Verdict
from exactrand._engines.uniform.draw cimport uniform_of
from exactrand._source.platform cimport leading_zeros
from exactrand._source.words cimport Words, prefetch

cdef enum:
    GUIDE_BITS = 13
    SLICE_BITS = 4      # a step of a staircase has 2**4 slices
    PAST_THE_MODE = 4   # from this step on, the chances of every staircase's laws fall


cdef struct Guide:
    # For an inverted law.
    Plan plan
    int bits
    double sums[LONGEST_SCAN + 1]           # of the terms below k; the last one in use is 2
    int16_t buckets[1 << GUIDE_BITS]        # k if all uniforms in the bucket give k, else ~(the least k)


cdef void build_guide(Guide *guide, Py_ssize_t count) noexcept nogil:
    cdef double term = guide.plan.first, total = 0
    cdef int k = 0, bucket = 0, stop
    guide.bits = min(64 - leading_zeros(count), <int>GUIDE_BITS)
    cdef double size = 1 << guide.bits
    guide.sums[0] = 0
    while k < LONGEST_SCAN - 1 and total < 1 - SCAN_MARGIN:
        total += term
        guide.sums[k + 1] = total
        stop = <int>((total - SCAN_MARGIN) * size)
        while bucket < stop:
            guide.buckets[bucket] = k
            bucket += 1
        while bucket < min((total + 2 * SCAN_MARGIN) * size, size):
            guide.buckets[bucket] = ~k
            bucket += 1
        term *= ratio_at(&guide.plan, k)
        k += 1
    guide.sums[k + 1] = 2
    guide.plan.top = k - 1
    while bucket < size:
        guide.buckets[bucket] = ~k
        bucket += 1


cdef int64_t search(const Guide *guide, int64_t k, uint64_t word) noexcept nogil:
    cdef double u = uniform_of(word)
    while guide.sums[k + 1] < u:
        k += 1
    cdef bint clear = guide.sums[k] + SCAN_MARGIN < u < guide.sums[k + 1] - SCAN_MARGIN
    return k if clear and k <= guide.plan.top else -1


cdef Py_ssize_t settle_guided(
    const Guide *guide, int64_t *out, Words *words, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef const uint64_t *first
    cdef Py_ssize_t i, count
    cdef int shift = 64 - guide.bits
    cdef int64_t k, origin = guide.plan.origin, direction = guide.plan.direction
    while start < stop:
        count = min(stop - start, prefetch(words, stop - start, 1))
        first = words.buffer + words.next
        for i in range(count):
            k = guide.buckets[first[i] >> shift]
            if k < 0:
                k = search(guide, ~k, first[i])
                if k < 0:
                    words.next += i
                    return start + i
            out[start + i] = origin + direction * k
        words.next += count
        start += count
    return start


cdef struct Slice:
    # An attempt whose uniform has digits under `sure` is kept, and one with over `possible` is rejected.
    uint32_t sure, impossible   # the second is ~possible, so that zeros claim nothing


cdef struct Slices:
    # For a law under a staircase. Each slice is worked out when it is first met.
    Plan plan
    Slice slices[STEPS + 2][2][1 << SLICE_BITS]


cdef void clear_slices(Slices *table) noexcept nogil:
    memset(table.slices, 0, sizeof(table.slices))


cdef Slice work_out_slice(const Plan *plan, uint64_t step, uint64_t side, uint64_t second) noexcept nogil:
    """The law is log-concave, so its least chance is at an end of the slice. Away from the mode, so is its most."""
    cdef uint64_t within = ~<uint64_t>0 >> SLICE_BITS
    cdef int64_t near = offset_of(plan, step, side, second & ~within)
    cdef int64_t far = offset_of(plan, step, side, second | within)
    cdef Range first = chance_at(plan, near, staircases[plan.stairs].drops[step])
    cdef Range last = first if far == near else chance_at(plan, far, staircases[plan.stairs].drops[step])
    cdef double least = min(first.least, last.least)
    cdef double most = max(first.most, last.most) if step >= PAST_THE_MODE or -1 <= far - near <= 1 else 1.0
    cdef int64_t sure = <int64_t>min(max(least / UNIFORM_STEP - 1, 0.0), <double>UINT32_MAX)
    cdef int64_t possible = <int64_t>min(max(most / UNIFORM_STEP, 0.0), <double>UINT32_MAX)
    return Slice(sure, ~<uint32_t>possible)


cdef Verdict attempt_and_note(Slices *table, uint64_t first, uint64_t second) noexcept nogil:
    cdef uint64_t step = step_of(&staircases[table.plan.stairs], first)
    cdef Slice *known = &table.slices[step][side_of(first)][second >> (64 - SLICE_BITS)]
    cdef int64_t offset
    if known.sure == known.impossible == 0 and step < STEPS and not is_out_of_reach(&table.plan, step):
        known[0] = work_out_slice(&table.plan, step, side_of(first), second)
    return attempt(&table.plan, first, second, &offset)


cdef Py_ssize_t settle_sliced(
    Slices *table, int64_t *out, Words *words, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """As far as the words in hand go, or until an attempt is undecided. Each is written, whether it is kept or not."""
    cdef Plan plan = table.plan     # a copy, which the compiler can keep in registers
    cdef const Staircase *stairs = &staircases[plan.stairs]
    cdef const uint64_t *pair = words.buffer + words.next
    cdef uint64_t step, side, centre = plan.origin + plan.direction * plan.centre
    cdef uint32_t digits
    cdef Slice known
    cdef bint kept, in_doubt
    cdef Verdict verdict
    for _ in range(min((words.end - words.next) // 2, stop - start)):
        step = step_of(stairs, pair[0])
        side = side_of(pair[0])
        known = table.slices[step][side][pair[1] >> (64 - SLICE_BITS)]
        digits = <uint32_t>pair[0]
        kept = digits < known.sure
        in_doubt = <uint32_t>(digits - known.sure) <= <uint32_t>(~known.impossible - known.sure)
        if in_doubt or is_uneven(pair[1], plan.width):
            verdict = attempt_and_note(table, pair[0], pair[1])
            if verdict == Verdict.UNDECIDED:
                break
            kept = verdict == Verdict.ACCEPTED
        out[start] = centre + <uint64_t>plan.direction * offset_of(&plan, step, side, pair[1])
        start += kept
        pair += 2
    words.next = pair - words.buffer
    return start
