"""Follow a law's tree of guards: for one sample, or for a chunk of them with a bit for each."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport free
from libc.string cimport memset

from exactrand._engines.formula.balls.steps cimport MOST_LISTED
from exactrand._engines.formula.balls.tier cimport BallBlock, BallTier, Listed, allocate
from exactrand._engines.formula.fused.instructions cimport WIDEST_VECTOR
from exactrand._engines.guards.blocks cimport MOST_GUARDED, GuardLoops, RoughKernel
from exactrand._engines.sampler cimport NAN_REGIME, Job, workspace_in
from exactrand._engines.simd.loops cimport loops_of
from exactrand._source.platform cimport trailing_zeros

from exactrand._engines.guards import definition
from exactrand._engines.guards.layout import Layout
from exactrand._language.paths import Refusal

cdef const GuardLoops *loops = <GuardLoops *>loops_of("guards")

cdef enum:
    ROOM = 1280     # doubles for the registers of one sample, which must fit the stack of a small thread

KERNELS = {
    "constant": RoughKernel.CONSTANT,
    "parameter": RoughKernel.PARAMETER,
    "integer": RoughKernel.INTEGER,
    "add": RoughKernel.ADD,
    "subtract": RoughKernel.SUBTRACT,
    "excess": RoughKernel.EXCESS,
    "multiply": RoughKernel.MULTIPLY,
    "divide": RoughKernel.DIVIDE,
    "maximum": RoughKernel.MAXIMUM,
    "branch": RoughKernel.BRANCH,
    "negative": RoughKernel.NEGATIVE,
    "absolute": RoughKernel.ABSOLUTE,
    "sqrt": RoughKernel.SQRT,
    "floor": RoughKernel.FLOOR,
}

cdef bint tiers_are_on = True


def use_guard_tiers(bint on):
    """For tests: without them, the definition decides every guard but a comparison of two scalar doubles."""
    global tiers_are_on
    tiers_are_on = on


cdef inline void give_regime(int regime, uint64_t lanes, Chunk *chunk) noexcept nogil:
    if lanes:
        chunk.seen[regime] = True
    if lanes == ~<uint64_t>0:
        memset(chunk.codes, regime, MOST_GUARDED)
        return
    while lanes:
        chunk.codes[trailing_zeros(lanes)] = regime
        lanes &= lanes - 1


cdef inline Column column_of(const Side *side, const Column *columns) noexcept nogil:
    return Column(<const char *>&side.value, NULL, 0) if side.place < 0 else columns[side.place]


cdef inline Signs rough_signs(const Guard *guard, const RoughRoom *room) noexcept nogil:
    cdef Column left, right
    if guard.is_comparison:
        left = column_of(&guard.left, room.columns)
        right = column_of(&guard.right, room.columns)
        if left.rest == NULL and right.rest == NULL:
            return loops.compare(&left, &right, room)
    return loops.test(&guard.test, room)


@cython.final
cdef class Guards:
    """A regime is an index of `leaves`. A sample with a NaN has NAN_REGIME, unless it is sure to be refused."""

    def __cinit__(self, tree, lower, are_integers):
        self.parameter_count = len(are_integers)
        self.integers = tuple([i for i, is_integer in enumerate(are_integers) if is_integer])
        layout = Layout(tree, lower, KERNELS, self.integers)
        self.leaves = list(layout.codes)
        self.described = layout.guards
        self.balls = [None] * len(layout.guards)
        self.start = layout.start
        self.register_count = layout.size
        self.guards = <Guard *>allocate(len(layout.guards), sizeof(Guard))
        self.steps = <RoughStep *>allocate(sum([len(guard.steps) for guard in layout.guards]), sizeof(RoughStep))
        cdef RoughStep *step = self.steps
        cdef Py_ssize_t i
        for i, guard in enumerate(layout.guards):
            self.guards[i].test = RoughTest(step, len(guard.steps), guard.root)
            self.guards[i].if_positive = guard.if_positive
            self.guards[i].otherwise = guard.otherwise
            if guard.sides is not None:
                self.guards[i].is_comparison = True
                self.guards[i].left = Side(guard.sides[0][0], guard.sides[0][1])
                self.guards[i].right = Side(guard.sides[1][0], guard.sides[1][1])
            for kernel, result, a, b, c, value, error in guard.steps:
                step[0] = RoughStep(kernel, result, a, b, c, value, error)
                step += 1

    def __dealloc__(self):
        free(self.guards)
        free(self.steps)

    cdef int walk_one(self, int way, const Column *columns) noexcept nogil:
        """The rest of `regime_of_one`."""
        cdef double memory[ROOM]
        cdef RoughRoom room = RoughRoom(columns, 0, 1, <double *>workspace_in(memory), WIDEST_VECTOR)
        cdef Signs signs
        if 2 * WIDEST_VECTOR * (self.register_count + 1) > ROOM or not tiers_are_on:
            return UNSURE
        while way >= 0:
            signs = loops.test(&self.guards[way].test, &room)
            if not (signs.positive | signs.not_positive) & 1:
                return UNSURE
            way = self.guards[way].if_positive if signs.positive & 1 else self.guards[way].otherwise
            way = past_comparisons(self.guards, way, columns)
        return -1 - way

    cdef int find_regimes(
        self, const Column *columns, Py_ssize_t count, bint has_nan, uint8_t *codes, uint8_t *seen, exact_values
    ) except -1:
        """Set `codes`, and mark in `seen` each regime that some sample has.

        `exact_values(i)` gives a sample's parameters. A `GuardError` has that i as its second argument.
        """
        cdef Py_ssize_t stride = min((count + WIDEST_VECTOR - 1) & -WIDEST_VECTOR, <Py_ssize_t>MOST_GUARDED)
        cdef double *registers = <double *>allocate(2 * stride * self.register_count, sizeof(double))
        cdef Chunk chunk = Chunk(RoughRoom(columns, 0, 0, registers, stride), 0, codes, seen)
        cdef Py_ssize_t place, lane
        cdef double value
        try:
            while chunk.room.first < count:
                chunk.room.lanes = min(count - chunk.room.first, stride)
                chunk.codes = codes + chunk.room.first
                chunk.has_nan = 0
                for place in range(self.parameter_count):
                    if has_nan and place not in self.integers:
                        for lane in range(chunk.room.lanes):
                            value = real_at(columns + place, chunk.room.first + lane)
                            chunk.has_nan |= <uint64_t>(value != value) << lane
                self.follow(self.start, ~<uint64_t>0 >> (MOST_GUARDED - chunk.room.lanes), &chunk, exact_values)
                chunk.room.first += chunk.room.lanes
        finally:
            free(registers)
        return 0

    cdef int follow(self, int way, uint64_t lanes, Chunk *chunk, exact_values) except -1:
        """Take some lanes from a guard, or a leaf, to their regimes."""
        cdef uint64_t nans = lanes & chunk.has_nan
        if way < 0:
            nans = 0 if nans and isinstance(self.leaves[-1 - way], Refusal) else nans
            give_regime(-1 - way, lanes & ~nans, chunk)
            give_regime(NAN_REGIME, nans, chunk)
            return 0
        cdef Signs signs = rough_signs(self.guards + way, &chunk.room)
        cdef uint64_t sure = (signs.positive | signs.not_positive) & (lanes if tiers_are_on else nans)
        cdef uint64_t positive = signs.positive & sure
        cdef uint64_t unsure = lanes & ~sure & ~nans
        cdef int lane
        give_regime(NAN_REGIME, nans & ~sure, chunk)
        lanes &= sure | ~nans
        if unsure and tiers_are_on and not self.integers:
            signs = self.by_balls(way, unsure, &chunk.room)
            positive |= signs.positive
            unsure &= ~(signs.positive | signs.not_positive)
        while unsure:
            lane = trailing_zeros(unsure)
            guard = self.described[way]
            values = exact_values(chunk.room.first + lane)
            try:
                positive |= <uint64_t>definition.is_positive(guard.test, guard.written, values) << lane
            except definition.GuardError as error:
                raise definition.GuardError(error.args[0], chunk.room.first + lane) from None
            PyErr_CheckSignals()
            unsure &= unsure - 1
        if lanes & positive:
            self.follow(self.guards[way].if_positive, lanes & positive, chunk, exact_values)
        if lanes & ~positive:
            self.follow(self.guards[way].otherwise, lanes & ~positive, chunk, exact_values)
        return 0

    cdef Signs by_balls(self, int guard, uint64_t lanes, const RoughRoom *room) except *:
        if self.balls[guard] is None:
            self.balls[guard] = BallTier([self.described[guard].test])
        cdef BallTier tier = self.balls[guard]
        cdef Listed listed
        cdef Job job
        cdef double verdicts[MOST_LISTED]
        cdef Signs signs = Signs(0, 0)
        cdef Py_ssize_t lane
        job.columns = <Column *>room.columns
        job.varying = True
        listed.count = 0
        while lanes:
            listed.lanes[listed.count] = trailing_zeros(lanes)
            listed.samples[listed.count] = room.first + trailing_zeros(lanes)
            listed.count += 1
            lanes &= lanes - 1
        cdef Py_ssize_t stride = (listed.count + WIDEST_VECTOR - 1) & -WIDEST_VECTOR
        cdef BallBlock block = BallBlock(<double *>allocate(tier.rows() * stride, sizeof(double)), stride, 0, 0)
        tier.judge(&block, &job, &listed, verdicts)
        free(block.registers)
        for lane in listed.lanes[:listed.count]:
            signs.positive |= <uint64_t>(verdicts[lane] == 1) << lane
            signs.not_positive |= <uint64_t>(verdicts[lane] == 0) << lane
        return signs
