"""Run a traced formula on blocks of attempts.

All attempts of a block are read from the stream on the guess that none will need more words. At the first
one for which the guess may be wrong, the stream is rewound and the rest of the block is dropped.
"""

from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport NAN
from libc.stdlib cimport free
from libc.string cimport memcpy

from exactrand._engines.formula.balls.tier cimport allocate
from exactrand._engines.formula.block cimport MOST_LANES, MOST_WASTED, Tiers, sample_of
from exactrand._engines.formula.fused.instructions cimport WIDEST_VECTOR
from exactrand._engines.formula.fused.kernel cimport KernelPlan, run_setup
from exactrand._engines.gamma.squeeze cimport c_of_line
from exactrand._engines.sampler cimport PATIENCE, Column, Variate, expect_to_write, real_at, rest_at
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.walk cimport DrawSlot, WalkLoops, add_draw
from exactrand._source.words cimport prefetch, rewind

from exactrand._engines.cells.filter import CellVariate
from exactrand._engines.formula import definition
from exactrand._engines.formula.fused.planner import Purpose
from exactrand._engines.formula.program import as_line
from exactrand._language.graph import in_order

cdef const WalkLoops *walks = <WalkLoops *>loops_of("walk")

cdef enum:
    ROWS_IN_CACHE = 14      # a formula with more rows than this takes half as many lanes
    MOST_RESULTS = 2
    USERS_PATIENCE = 1 << 23
    NO_GATE = -1


cdef class Formula(Sampler):
    """`parameters` is their number, and `positives` lists those that are never negative. `down` rounds results down.

    One that `is_trusted` is ours: it is known to settle, and to keep over a fifth of its attempts.
    """

    def __init__(
        self, program, Py_ssize_t parameters, *, positives=(), bint down=False, bint integer=False, bint is_trusted=True
    ):
        if len(program.results) > MOST_RESULTS:
            raise ValueError(f"a formula has at most {<int>MOST_RESULTS} results, got {len(program.results)}")
        self.program = program
        self.positives = positives
        self.down = down
        self.is_trusted = is_trusted
        self.patience = PATIENCE if is_trusted else USERS_PATIENCE
        self.rejects = bool(program.conditions)
        self.width = len(program.results)
        self.parameter_count = parameters
        self.keeps_workspace = True
        self.is_one_cell = len(program.draws) == 1 and isinstance(program.draws[0].leaf.variate, CellVariate)
        self.kept_alive = []
        most_evaluators = 2 + sum([2 + len(x.operands) for x in program.draws])
        self.evaluators = <PyObject **>allocate(most_evaluators, sizeof(PyObject *))
        self.walk.slots = <DrawSlot *>allocate(len(program.draws), sizeof(DrawSlot))
        self.shapes = <Shape *>allocate(len(program.draws), sizeof(Shape))
        self.add_evaluator([x.lowered for x in program.results], Purpose.INTEGERS if integer else Purpose.DOUBLES, True)

        self.result_draws = <int *>allocate(len(program.draws), sizeof(int))
        for node in in_order([x.lowered for x in program.results], through_draws=False):
            if node.operation == "draw":
                self.result_draws[self.result_draw_count] = node.leaf.place
                self.result_draw_count += 1
        (<Evaluator>self.evaluators[0]).balls.writes_nan = not program.may_undefine
        self.sure_words = 0
        for node in program.draws:      # `program` keeps the variates alive
            self.sure_words += (<Variate?>node.leaf.variate).least_words
            add_draw(&self.walk, node.leaf.variate, NULL)
        for stage in program.stages:
            for _, _, node in stage.draws[stage.is_gated:]:
                if not node.operands:
                    continue
                line = as_line(node.operands[0])
                gate = NO_GATE if line else self.add_evaluator(list(node.operands), Purpose.DOUBLES)
                column, slope, intercept = line or (0, 0, 0)
                self.shapes[self.shape_count] = Shape(node.leaf.place, gate, column, slope, intercept)
                self.shape_count += 1
        self.add_stages()

    def __dealloc__(self):
        free(self.evaluators)
        free(self.walk.slots)
        free(self.shapes)
        free(self.result_draws)

    cdef int add_evaluator(self, list roots, purpose, bint are_results=False) except -1:
        """Returns its index."""
        evaluator = Evaluator(roots, purpose, self.positives, are_results=are_results, down=self.down and are_results)
        self.kept_alive.append(evaluator)
        self.evaluators[self.evaluator_count] = <PyObject *>evaluator
        self.evaluator_count += 1
        return self.evaluator_count - 1

    cdef int add_stages(self) except -1:
        """Here there is only one."""
        if self.rejects:
            self.conditions = self.add_evaluator(self.program.conditions, Purpose.CONDITIONS)
        return 0

    @property
    def fixed_draws(self):
        draws = self.program.draws
        are_fixed = not (self.rejects or any([x.operands or x.leaf.variate.is_gated for x in draws]))
        return tuple([x.leaf.variate for x in draws]) if are_fixed else ()

    def exact(self, stream, parameters, to):
        return definition.sample(self.program, parameters, to, self.down, stream, self.is_trusted)

    def resume(self, stream, parameters, to):
        """A user's formula may reject nearly all attempts, so its filter must go on after one."""
        if self.is_trusted:
            return self.exact(stream, parameters, to)
        return definition.attempt(self.program, parameters, to, self.down, stream, False)

    def out_of_patience(self):
        return definition.almost_never_met()

    cdef Py_ssize_t lay_out(self, Block *block, const Job *job, Py_ssize_t count, bint linking) noexcept nogil:
        """Give each row its place after the block, and return the bytes of it all. Only `linking` touches them.

        A row has room for a last whole vector, wherever that starts.
        """
        cdef const KernelPlan *plan = (<Evaluator>self.evaluators[0]).plan_for(job)
        cdef Py_ssize_t rows = 2 * self.walk.count + (plan.body_rows if plan else 0)
        block.capacity = MOST_LANES if rows <= ROWS_IN_CACHE else MOST_LANES // 2
        if job.varying:
            block.capacity = min(max(count, 1), block.capacity)
        block.stride = (block.capacity + 2 * WIDEST_VECTOR - 2) & -WIDEST_VECTOR
        block.scattered = False
        block.origin = 0
        block.walk = self.walk
        block.walk.stride = block.stride
        block.walk.shape_mask = -1 if job.varying else 0

        block.tiers = <Tiers *>(block + 1)
        block.walk.slots = <DrawSlot *>(block.tiers + self.evaluator_count)
        cdef size_t head = <size_t>(block.walk.slots + self.walk.count) - <size_t>block
        block.parameters = <double *>block + (head + 63) // 64 * 8
        block.draws = block.parameters + self.parameter_count * (block.stride if job.varying else WIDEST_VECTOR)
        block.kept = block.draws + 3 * self.walk.count * block.stride
        block.rounded = block.kept + block.stride
        block.samples = <Py_ssize_t *>(block.rounded + MOST_RESULTS * block.stride)
        cdef Py_ssize_t i
        if linking:
            for i in range(self.walk.count):
                block.walk.slots[i] = self.walk.slots[i]
                block.walk.slots[i].rows = block.draws + 3 * i * block.stride
                block.walk.slots[i].shapes = block.walk.slots[i].rows + 2 * block.stride    # a gamma needs only two

        cdef Tiers trial
        cdef double *memory = <double *>(block.samples + block.stride)
        for i in range(self.evaluator_count):
            memory = (<Evaluator>self.evaluators[i]).lay_out(
                block, block.tiers + i if linking else &trial, job, memory, linking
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
        cdef Py_ssize_t i
        for i in range(self.evaluator_count):
            block.tiers[i].skips = block.tiers[i].balls.parameter_lanes = 0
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
            if shape.gate == NO_GATE:
                values = block.parameters + shape.column * stride
                work_out_shapes(block, shape.draw, shape.slope, values, shape.intercept, lanes)
        for i in range(self.parameter_count):
            values = block.parameters + i * stride
            if job.columns[i].rest != NULL:
                for lane in range(lanes):
                    values[lane] = NAN if rest_at(job.columns + i, sample_of(block, lane)) != 0 else values[lane]
            fill_vector(values + lanes - 1, values[lanes - 1])
        cdef Py_ssize_t set_up = lanes if job.varying or job.count == 1 else WIDEST_VECTOR
        for i in range(self.evaluator_count):
            if block.tiers[i].plan != NULL:
                run_setup(block.tiers[i].plan, block.tiers[i].linked, set_up)
        for shape in self.shapes[:self.shape_count]:
            if shape.gate != NO_GATE:
                work_out(self, shape.gate, block, job, 0, lanes)
                work_out_shapes(block, shape.draw, 1, block.rounded, 0, lanes)

    cdef Py_ssize_t draw(self, Block *block, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """Make the draws of the attempts in some lanes. Returns `stop`, or the lane that it gave up and rewound to."""
        cdef double *heads = block.draws + first
        cdef double *tails = heads + block.stride
        if self.is_one_cell:
            return first + (<Variate>self.walk.slots[0].variate).draw(words, heads, tails, NULL, NULL, stop - first)
        return walks.lanes(&block.walk, words, first, stop, True)

    cdef Py_ssize_t close_up(self, Block *block, Py_ssize_t *attempts) noexcept nogil:
        """List the kept attempts in `samples`, and move what their results need to the first lanes.

        Returns how many. `attempts` is cut at the first that is undecided.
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
        cdef DrawSlot *slot
        for i in range(self.result_draw_count):
            slot = block.walk.slots + self.result_draws[i]
            close_up_rows(slot.rows, block.stride, 3 if slot.kind.words == 0 else 2, lanes, kept)
        return kept

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """With arrays, a rejection would give later attempts the wrong parameters. A `Mixture` runs those."""
        cdef Block *block = <Block *>work
        cdef Py_ssize_t lanes, mark, drawn, attempts, kept, written
        cdef Py_ssize_t wasted = 0
        while start < stop and job.rejections < self.patience and wasted < MOST_WASTED:
            lanes = min(block.capacity, stop - start)
            block.origin = start
            expect_to_write(job, start, lanes)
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
                work_out(self, self.conditions, block, job, 0, drawn)
                kept = self.close_up(block, &attempts)
            written = write(self, block, job, 0, kept) if kept else 0
            start += written
            job.saturated |= block.saturated < start
            block.saturated = PY_SSIZE_T_MAX
            job.rejections = 0 if written else job.rejections + attempts - kept
            wasted += attempts - kept
            if written < kept:
                attempts = block.samples[written] if self.rejects else written
            if attempts < drawn:
                rewind(words, mark)
                self.draw(block, words, 0, attempts)
                break
        return start


cdef inline void close_up_rows(
    double *highs, Py_ssize_t stride, int rows, const Py_ssize_t *lanes, Py_ssize_t kept
) noexcept nogil:
    cdef double *lows = highs + stride
    cdef double *radii = lows + stride
    cdef Py_ssize_t lane
    for lane in range(kept):
        highs[lane], lows[lane] = highs[lanes[lane]], lows[lanes[lane]]
    if rows == 3:
        for lane in range(kept):
            radii[lane] = radii[lanes[lane]]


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
    Block *block, int draw, double slope, const double *values, double intercept, Py_ssize_t lanes
) noexcept nogil:
    cdef double *shapes = block.walk.slots[draw].shapes
    cdef Py_ssize_t lane
    for lane in range(lanes):
        shapes[lane] = c_of_line(slope, values[lane], intercept)
    if block.walk.shape_mask == 0:
        fill_vector(shapes, shapes[0])
