"""Run a traced formula on blocks of attempts: in the fused tier, and then its open lanes in balls.

All attempts of a block are read from the stream on the guess that none will need more words. At the first
one for which the guess may be wrong, the stream is rewound and the rest of the block is dropped.
"""

from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport NAN, fabs, sqrt
from libc.string cimport memcpy

from exactrand._arithmetic.fast.formats cimport FLOAT16, FLOAT32, FLOAT64, store
from exactrand._engines.formula.balls.tier cimport MOST_LISTED, Listed
from exactrand._engines.formula.block cimport MOST_LANES, Tiers, sample_of
from exactrand._engines.formula.fused.instructions cimport WIDEST_VECTOR, Frame, Linked, Space
from exactrand._engines.formula.fused.kernel cimport link, run_body, run_setup
from exactrand._engines.sampler cimport PATIENCE, Column, Variate, real_at, rest_at
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.simd.rounding cimport copy_out
from exactrand._engines.walk cimport WalkLoops, add_draw
from exactrand._source.words cimport prefetch, rewind

from exactrand._engines.cells.filter import CellVariate
from exactrand._engines.formula import definition
from exactrand._engines.formula.fused import planner
from exactrand._engines.formula.fused.planner import Purpose
from exactrand._engines.formula.graph import as_line
from exactrand._engines.sampler import forget_workspaces

cdef const WalkLoops *walks = <WalkLoops *>loops_of("walk")

cdef enum:
    SKIPS = 16              # blocks for which the fused tier rests, once it has left most of one open
    ROWS_IN_CACHE = 14      # a formula with more rows than this takes half as many lanes


cdef extern from *:
    # c is worked out in doubles, where its term is at most this many times the sum. In u: the parameter and the
    # product 10, the sum 1; so the root 6.5, and c under 8.
    const double MOST_SHAPE_CANCELLING "5.0"


cdef Kernel kernel_for(program, purpose, positives, bint down):
    listing = planner.plan(program, purpose, positives, down)
    return None if listing is None else Kernel(listing)


cdef class Formula(Sampler):
    """`parameters` is their number. `units` lists those that all results scale with, and `positives` those that are
    never negative. `down` rounds results down.
    """

    def __init__(self, program, Py_ssize_t parameters, *, units=(), positives=(), bint down=False, bint integer=False):
        cdef Py_ssize_t i
        if len(program.draws) > MOST_DRAWS:
            raise ValueError(f"a formula has at most {<int>MOST_DRAWS} draws, got {len(program.draws)}")
        if len(program.results) > 2:
            raise ValueError(f"a formula has at most 2 results, got {len(program.results)}")
        self.program = program
        self.down = down
        self.rejects = bool(program.conditions)
        self.width = len(program.results)
        self.parameter_count = parameters
        self.sure_words = 0
        self.keeps_workspace = True
        self.is_one_cell = len(program.draws) == 1 and isinstance(program.draws[0].leaf, CellVariate)
        for i, node in enumerate(program.draws):    # `program` keeps the variates alive
            self.sure_words += (<Variate?>node.leaf).least_words
            add_draw(&self.walk, node.leaf, NULL)
            if node.operands:
                column, slope, intercept = as_line(node.operands[0])
                self.shapes[self.shape_count] = Shape(i, column, slope, intercept)
                self.shape_count += 1

        self.result_balls = BallTier(program.draws, program.results, program.exp_factors, units, down)
        self.wide_kernel = kernel_for(program, Purpose.INTEGERS if integer else Purpose.DOUBLES, positives, down)
        if not integer:
            self.narrow_kernel = kernel_for(program, Purpose.NARROW, positives, down)
        if self.rejects:
            no_factors = [None] * len(program.conditions)
            self.condition_balls = BallTier(program.draws, program.conditions, no_factors, units, False)
            self.condition_kernel = kernel_for(program, Purpose.CONDITIONS, positives, False)

    @property
    def fixed_draws(self):
        return () if self.rejects or self.shape_count else tuple([node.leaf for node in self.program.draws])

    def exact(self, stream, parameters, to):
        return definition.sample(self.program, parameters, to, self.down, stream)

    cdef const KernelPlan *result_plan(self, const Job *job) noexcept nogil:
        if not fused_tier_is_on:
            return NULL
        if job.format == FLOAT32 or job.format == FLOAT16:
            return &self.narrow_kernel.plan if self.narrow_kernel is not None else NULL
        return &self.wide_kernel.plan if self.wide_kernel is not None else NULL

    cdef Py_ssize_t lay_out(self, Block *block, const Job *job, Py_ssize_t count, bint linking) noexcept nogil:
        """Give each row its place after the block, and return the bytes of it all. Only `linking` touches them.

        A row has room for a last whole vector, wherever that starts.
        """
        block.results.plan = self.result_plan(job)
        cdef Py_ssize_t rows = 2 * self.walk.count + (block.results.plan.body_rows if block.results.plan else 0)
        block.capacity = MOST_LANES if rows <= ROWS_IN_CACHE else MOST_LANES // 2
        if job.varying:
            block.capacity = min(max(count, 1), block.capacity)
        block.stride = (block.capacity + 2 * WIDEST_VECTOR - 2) & -WIDEST_VECTOR
        block.scattered = False
        block.origin = 0

        block.parameters = <double *>block + (sizeof(Block) + 63) // 64 * 8
        block.draws = block.parameters + self.parameter_count * (block.stride if job.varying else WIDEST_VECTOR)
        block.kept = block.draws + 3 * self.walk.count * block.stride
        block.rounded = block.kept + block.stride
        block.samples = <Py_ssize_t *>(block.rounded + self.width * block.stride)
        block.walk = self.walk
        block.walk.stride = block.stride
        block.walk.shape_mask = -1 if job.varying else 0
        cdef Py_ssize_t i
        for i in range(self.walk.count):
            block.walk.slots[i].rows = block.draws + 3 * i * block.stride
            block.walk.slots[i].shapes = block.walk.slots[i].rows + 2 * block.stride    # a gamma needs only two

        cdef double *memory = <double *>(block.samples + block.stride)
        memory = lay_out_tiers(block, &block.results, self.result_balls, block.rounded, memory, job.varying, linking)
        block.conditions.plan = NULL
        if self.rejects:
            if self.condition_kernel is not None and fused_tier_is_on:
                block.conditions.plan = &self.condition_kernel.plan
            memory = lay_out_tiers(
                block, &block.conditions, self.condition_balls, block.kept, memory, job.varying, linking
            )
        return <size_t>memory - <size_t>block

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Block trial
        return self.lay_out(&trial, job, count, False)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        self.lay_out(<Block *>work, job, count, True)
        self.prepare_again(work, job, count)

    cdef void prepare_again(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Block *block = <Block *>work
        block.saturated = PY_SSIZE_T_MAX
        block.results.skips = block.conditions.skips = 0
        block.results.balls.parameter_lanes = block.conditions.balls.parameter_lanes = 0
        if not job.varying:
            self.load(block, job, 1)

    cdef void load(self, Block *block, const Job *job, Py_ssize_t lanes) noexcept nogil:
        """Get the parameters of the first lanes, and work out all that depends on them alone.

        The fused tier takes only doubles, so any other parameter is NaN to it.
        """
        cdef Py_ssize_t stride = block.stride if job.varying else WIDEST_VECTOR
        cdef Py_ssize_t i, lane
        cdef double *values
        cdef const Shape *shape
        for i in range(self.parameter_count):
            gather(block, job.columns + i, lanes, block.parameters + i * stride)
        for shape in self.shapes[:self.shape_count]:
            values = block.walk.slots[shape.draw].shapes
            work_out_shapes(shape, block.parameters + shape.column * stride, lanes, values)
            if not job.varying:
                fill_vector(values, values[0])
        for i in range(self.parameter_count):
            values = block.parameters + i * stride
            for lane in range(lanes if job.columns[i].rest != NULL else 0):
                values[lane] = NAN if rest_at(job.columns + i, sample_of(block, lane)) != 0 else values[lane]
            fill_vector(values + lanes - 1, values[lanes - 1])
        if not job.varying:
            lanes = 1 if job.count == 1 else WIDEST_VECTOR
        if block.results.plan != NULL:
            run_setup(block.results.plan, block.results.linked, lanes)
        if block.conditions.plan != NULL:
            run_setup(block.conditions.plan, block.conditions.linked, lanes)

    cdef Py_ssize_t draw(self, Block *block, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Make the draws of the attempts in some lanes. Returns `stop`, or the lane that it gave up and rewound to."""
        cdef double *heads = block.draws + first
        cdef double *tails = heads + block.stride
        if self.is_one_cell:
            return first + (<Variate>self.walk.slots[0].variate).draw(words, heads, tails, NULL, NULL, stop - first)
        return walks.lanes(&block.walk, words, first, stop, True)

    cdef void judge(self, Block *block, const Job *job, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Set `kept`."""
        cdef Listed listed
        cdef bint fused = is_in_use(&block.conditions)
        if fused and not run_body(block.conditions.plan, block.conditions.linked, first, stop - first, False):
            return
        cdef Py_ssize_t opened = 0
        cdef Py_ssize_t lane = first
        while lane < stop:
            lane = list_open(block, block.kept, fused, 1, lane, stop, &listed)
            if listed.count:
                self.condition_balls.judge(&block.conditions.balls, job, &listed, block.kept)
            opened += listed.count
        rest_if_useless(&block.conditions, fused, opened, stop - first)

    cdef Py_ssize_t write(self, Block *block, Job *job, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Write the samples of some lanes. Returns `stop`, or the first lane that is left open."""
        cdef bint fused = is_in_use(&block.results)
        cdef const KernelPlan *plan = block.results.plan
        cdef double *rounded = block.rounded
        cdef bint any_open = True
        cdef bint in_whole_vectors = not block.scattered and (stop - first) % WIDEST_VECTOR == 0
        if fused:
            if job.format == FLOAT64 and self.width == 1 and in_whole_vectors:
                rounded = <double *>job.out + block.origin
            if self.width == 1:
                block.results.linked[plan.setup_count + plan.body_count - 1].result.high = rounded
            any_open = run_body(plan, block.results.linked, first, stop - first, job.format == FLOAT16)
            if rounded == block.rounded:
                scatter(block, job, self.width, first, stop, any_open)
        if not any_open:
            return stop
        cdef Listed listed
        cdef Py_ssize_t written
        cdef Py_ssize_t opened = 0
        cdef Py_ssize_t lane = first
        while lane < stop:
            lane = list_open(block, rounded, fused, self.width, lane, stop, &listed)
            if listed.count == 0:
                break
            written = self.result_balls.write(&block.results.balls, job, &listed, &block.saturated)
            if written < listed.count:
                return listed.lanes[written]
            opened += listed.count
        rest_if_useless(&block.results, fused, opened, stop - first)
        return stop

    cdef Py_ssize_t close_up(self, Block *block, Py_ssize_t *attempts) noexcept nogil:
        """Move the draws of the kept attempts to the first lanes, and list those in `samples`. Returns how many.

        `attempts` is cut at the first that is undecided.
        """
        cdef Py_ssize_t *lanes = block.samples
        cdef const double *verdicts = block.kept
        cdef Py_ssize_t lane, i
        cdef Py_ssize_t kept = 0
        for lane in range(attempts[0]):
            if verdicts[lane] != verdicts[lane]:
                attempts[0] = lane
                break
            lanes[kept] = lane
            kept += verdicts[lane] > 0
        cdef double *values
        for i in range(3 * self.walk.count):
            if i % 3 < 2 or self.walk.slots[i // 3].kind.words == 0:
                values = block.draws + i * block.stride
                for lane in range(kept):
                    values[lane] = values[lanes[lane]]
        return kept

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """With arrays, a rejection would give later attempts the wrong parameters. A `Mixture` runs those."""
        cdef Block *block = <Block *>work
        cdef Py_ssize_t lanes, mark, drawn, attempts, kept, written
        cdef Py_ssize_t rejections = 0
        while start < stop and rejections < PATIENCE:
            lanes = min(block.capacity, stop - start)
            block.origin = start
            prefetch(words, (job.count - start) * self.sure_words, (lanes + lanes // 8) * self.sure_words)
            if job.varying:
                self.load(block, job, lanes)
            mark = words.next
            words.speculating = lanes > 1   # the first attempt is sure to be needed
            drawn = self.draw(block, words, 0, lanes)
            words.speculating = False
            if drawn == 0 and lanes > 1:
                drawn = self.draw(block, words, 0, 1)
            if drawn == 0:
                break

            attempts = kept = drawn
            if self.rejects:
                self.judge(block, job, 0, drawn)
                kept = self.close_up(block, &attempts)
            written = self.write(block, job, 0, kept) if kept else 0
            start += written
            job.saturated |= block.saturated < start
            block.saturated = PY_SSIZE_T_MAX
            rejections = 0 if written else rejections + drawn
            if written < kept:
                attempts = block.samples[written] if self.rejects else written
            if attempts < drawn:
                rewind(words, mark)
                self.draw(block, words, 0, attempts)
                break
        return start


cdef bint fused_tier_is_on = True


def use_fused_tier(bint on):
    """For tests: without it, every lane goes to the balls."""
    global fused_tier_is_on
    fused_tier_is_on = on
    forget_workspaces()


cdef double *lay_out_tiers(
    const Block *block, Tiers *tiers, BallTier balls, double *results, double *memory, bint varying, bint linking
) noexcept nogil:
    """Returns the end of their memory."""
    cdef Py_ssize_t ball_stride = min(block.stride, MOST_LISTED + WIDEST_VECTOR)
    balls.attach(&tiers.balls, memory, ball_stride)
    memory += balls.rows() * ball_stride
    if tiers.plan == NULL:
        return memory
    cdef Frame frame
    cdef int space
    for space in range(<int>Space.RESULTS + 1):
        frame.masks[space] = -1 if space >= <int>Space.DRAWS or (varying and space != <int>Space.CONSTANTS) else 0
        frame.strides[space] = block.stride if frame.masks[space] else WIDEST_VECTOR
    frame.bases[<int>Space.CONSTANTS] = tiers.plan.constants
    frame.bases[<int>Space.PARAMETERS] = block.parameters
    frame.bases[<int>Space.DRAWS] = block.draws
    frame.bases[<int>Space.RESULTS] = results
    frame.bases[<int>Space.BODY] = memory
    memory += tiers.plan.body_rows * block.stride
    frame.bases[<int>Space.SETUP] = memory
    memory += tiers.plan.setup_rows * frame.strides[<int>Space.SETUP]
    tiers.linked = <Linked *>memory
    if linking:
        link(tiers.plan, &frame, tiers.linked)
    return memory + ((tiers.plan.setup_count + tiers.plan.body_count) * sizeof(Linked) + 63) // 64 * 8


cdef inline void gather(const Block *block, const Column *column, Py_ssize_t lanes, double *values) noexcept nogil:
    cdef Column own = column[0]
    cdef Py_ssize_t lane
    if block.scattered:
        for lane in range(lanes):
            values[lane] = real_at(&own, block.samples[lane])
    elif own.value_stride:
        memcpy(values, <const double *>own.value + block.origin, lanes * sizeof(double))
    else:
        for lane in range(lanes):
            values[lane] = real_at(&own, 0)


cdef inline void fill_vector(double *values, double value) noexcept nogil:
    cdef Py_ssize_t lane
    for lane in range(WIDEST_VECTOR):
        values[lane] = value


cdef inline void work_out_shapes(
    const Shape *shape, const double *values, Py_ssize_t lanes, double *shapes
) noexcept nogil:
    """A shape too large for the sum gives a c of 0, which is as good: no test can tell them apart."""
    cdef double slope = shape.slope
    cdef double intercept = shape.intercept
    cdef Py_ssize_t lane
    cdef double term, c
    for lane in range(lanes):
        term = slope * values[lane]
        c = 1 / sqrt(term + intercept)
        shapes[lane] = c if fabs(term) <= MOST_SHAPE_CANCELLING * (term + intercept) else NAN


cdef inline bint is_in_use(Tiers *tiers) noexcept nogil:
    if tiers.skips:
        tiers.skips -= 1
        return False
    return tiers.plan != NULL


cdef inline void rest_if_useless(Tiers *tiers, bint fused, Py_ssize_t opened, Py_ssize_t lanes) noexcept nogil:
    if fused and 4 * opened > 3 * lanes:
        tiers.skips = SKIPS


cdef inline Py_ssize_t list_open(
    const Block *block, const double *values, bint fused, Py_ssize_t rows, Py_ssize_t lane, Py_ssize_t stop,
    Listed *listed,
) noexcept nogil:
    """List lanes that are NaN in the first or the last row, or all if the fused tier did not run. Returns the next."""
    cdef const double *last_row = values + (rows - 1) * block.stride
    cdef Py_ssize_t count = 0
    while lane < stop and count < MOST_LISTED:
        listed.lanes[count] = lane
        count += not fused or (values[lane] != values[lane]) | (last_row[lane] != last_row[lane])
        lane += 1
    listed.draws = block.draws
    listed.stride = block.stride
    listed.count = count
    for count in range(count):
        listed.samples[count] = sample_of(block, listed.lanes[count])
    return lane


cdef inline void scatter(
    const Block *block, Job *job, Py_ssize_t width, Py_ssize_t first, Py_ssize_t stop, bint any_open
) noexcept nogil:
    """A NaN is not stored, as it is no integer."""
    cdef Py_ssize_t j, lane
    cdef const double *values
    for j in range(width):
        values = block.rounded + j * block.stride
        if not block.scattered and not (any_open and job.format > FLOAT16):
            copy_out(values + first, stop - first, job.out, job.format, (block.origin + first) * width + j, width)
        elif job.format == FLOAT64:
            for lane in range(first, stop):
                (<double *>job.out)[block.samples[lane] * width + j] = values[lane]
        else:
            for lane in range(first, stop):
                if values[lane] == values[lane]:
                    store(job.out, job.format, sample_of(block, lane) * width + j, values[lane])
