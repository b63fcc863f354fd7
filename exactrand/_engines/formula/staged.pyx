"""A formula with several stages, each of which depends on the last.

A lane is tried until an attempt is kept, so it stays with its sample's parameters. The results are then worked out
for the whole block. As in filter.pyx, all but the first sample of a block is a guess.

Most attempts are *regular*: they are kept, and each gated draw takes just its least words. Then it is known where
each lane's words start, so a run of lanes can go through each stage together. Any other attempt is made alone.
"""

from cpython.exc cimport PyErr_CheckSignals
from cpython.pyport cimport PY_SSIZE_T_MAX
from cpython.ref cimport PyObject
from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from exactrand._arithmetic.fast.formats cimport TWO_52
from exactrand._engines.formula.balls.tier cimport allocate
from exactrand._engines.formula.block cimport MOST_LANES, MOST_WASTED, Block
from exactrand._engines.formula.filter cimport Formula, work_out, write
from exactrand._engines.formula.tiers cimport Evaluator
from exactrand._engines.sampler cimport CACHE_LINE, MOST_OPERANDS, Gate, Job, Variate, Verdict, real_at, rest_at
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.walk cimport DrawSlot, Walk, WalkLoops
from exactrand._source.words cimport Words, prefetch, rewind

from exactrand._engines.formula.fused.planner import Purpose

cdef const WalkLoops *walks = <WalkLoops *>loops_of("walk")

cdef enum:
    NONE = -1
    WORDS_AHEAD = 4     # times the least that a block takes
    SHORTEST_RUN = 4    # a shorter run of regular attempts does not pay
    MOST_RESTS = 64     # attempts that are made alone, after such a run
    FORESEEN = 256      # samples between looks for Ctrl-C


cdef struct Leaf:
    int column, evaluator   # one is NONE
    bint is_whole


cdef struct Stage:
    int first, count        # of its draws
    int conditions          # their evaluator
    int gated               # of its draws, those that its gate gives
    int least_words         # of its gate
    # The operands of a gated draw come from one evaluator, or else each from its leaf.
    int operands, leaf_count
    Leaf leaves[MOST_OPERANDS]
    bint is_foreseen        # if those are all parameters
    Py_ssize_t work         # where its variate's memory starts


cdef class StagedFormula(Formula):
    cdef Stage *stages
    cdef Py_ssize_t stage_count, gate_bytes
    cdef bint has_leaves

    def __dealloc__(self):
        free(self.stages)

    cdef int add_stages(self) except -1:
        cdef Stage *stage
        cdef int first = 0
        self.batch //= len(self.program.stages)
        self.stages = <Stage *>allocate(len(self.program.stages), sizeof(Stage))
        for given in self.program.stages:
            stage = self.stages + self.stage_count
            stage.first, stage.count = first, len(given.draws)
            stage.operands = stage.conditions = NONE
            if given.is_gated:
                self.add_gate(stage, given.draws[0].lowered)
            if given.conditions:
                stage.conditions = self.add_evaluator([x.lowered for x in given.conditions], Purpose.CONDITIONS)
            first += stage.count
            self.stage_count += 1
        return 0

    cdef int add_gate(self, Stage *stage, draw) except -1:
        cdef Variate variate = draw.leaf.variate
        stage.gated, stage.least_words, stage.work = variate.values, variate.least_words, self.gate_bytes
        self.gate_bytes += (variate.workspace() + CACHE_LINE - 1) & -CACHE_LINE
        stage.leaf_count = len(draw.operands) if variate.takes_leaves else 0
        stage.is_foreseen = variate.takes_leaves and not any([x.is_random for x in draw.operands])
        self.foresees |= stage.is_foreseen
        self.batch = max(min(self.batch, variate.batch), 1)
        if not variate.takes_leaves:
            stage.operands = self.add_evaluator(list(draw.operands), Purpose.DOUBLES)
            return 0
        self.has_leaves = True
        for place, node in enumerate(draw.operands):
            if node.is_random:
                stage.leaves[place] = Leaf(NONE, self.add_evaluator([node], Purpose.DOUBLES), node.leaf.is_whole)
            else:
                stage.leaves[place] = Leaf(node.leaf.place, NONE, False)
        return 0

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return Formula.workspace(self, job, count) + self.gate_bytes

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        Formula.prepare(self, work, job, count)
        (<Block *>work).gates = <char *>work + Formula.workspace(self, job, count)
        memset((<Block *>work).gates, 0, self.gate_bytes)

    cdef bint open_gate(
        self, Gate *gate, Block *block, const Job *job, const Stage *stage, Py_ssize_t lane
    ) noexcept nogil:
        """Give it the operands of a lane, once their evaluator has run. False if one is left open."""
        cdef Py_ssize_t i
        cdef const Leaf *leaf
        cdef bint is_exact
        cdef bint are_known = True
        gate.inexact, gate.stride, gate.work, gate.job = 0, block.stride, block.gates + stage.work, job
        if stage.operands != NONE:
            for i in range((<Evaluator>self.evaluators[stage.operands]).width):
                gate.operands[i] = block.rounded[i * block.stride + lane]
                are_known &= gate.operands[i] == gate.operands[i]
        for i in range(stage.leaf_count):
            leaf = stage.leaves + i
            if leaf.column != NONE:
                gate.operands[i] = real_at(job.columns + leaf.column, block.origin + lane)
                is_exact = rest_at(job.columns + leaf.column, block.origin + lane) == 0
            else:
                work_out(self, leaf.evaluator, block, job, lane, lane + 1)
                gate.operands[i] = block.rounded[lane]
                is_exact = leaf.is_whole and fabs(gate.operands[i]) < TWO_52
            gate.inexact |= <uint64_t>(not is_exact) << i
            are_known &= gate.operands[i] == gate.operands[i]
        return are_known

    cdef int foresee(self, void *work, const Job *job, int regime, needs) except -1:
        cdef Block *block = <Block *>work
        cdef const Stage *stage
        cdef PyObject *variate
        cdef Gate gate
        cdef Py_ssize_t sample
        block.origin = 0
        for sample in range(job.count if job.varying else 1):
            if job.regimes != NULL and job.regimes[sample] != regime:
                continue
            for stage in self.stages[:self.stage_count]:
                if not (stage.is_foreseen and self.open_gate(&gate, block, job, stage, sample)):
                    continue
                variate = block.walk.slots[stage.first].variate
                if (<Variate>variate).needs_table(&gate):
                    operands = [gate.operands[i] for i in range(stage.leaf_count)]
                    columns = [stage.leaves[i].column for i in range(stage.leaf_count)]
                    needs(<object>variate, operands, gate.inexact, columns, sample)
            if sample % FORESEEN == FORESEEN - 1:
                with nogil:     # which lets other threads run
                    pass
                PyErr_CheckSignals()
        return 0

    cdef bint draw_gated(
        self, Block *block, const Job *job, Words *words, const Stage *stage, Py_ssize_t lane
    ) noexcept nogil:
        cdef DrawSlot *slot = block.walk.slots + stage.first
        cdef double *rows = slot.rows + lane
        cdef Gate gate
        rows[block.stride] = rows[2 * block.stride] = 0
        return self.open_gate(&gate, block, job, stage, lane) and (<Variate>slot.variate).draw_at(words, rows, &gate)

    cdef inline bint draw_ungated(self, Block *block, Words *words, const Stage *stage, Py_ssize_t lane) noexcept nogil:
        if stage.count == stage.gated:
            return True
        cdef Walk walk = block.walk
        walk.words = 0
        walk.slots += stage.first + stage.gated
        walk.count = stage.count - stage.gated
        return walks.lanes(&walk, words, lane, lane + 1, False) > lane

    cdef Verdict attempt(self, Block *block, const Job *job, Words *words, Py_ssize_t lane) noexcept nogil:
        cdef const Stage *stage
        for stage in self.stages[:self.stage_count]:
            if stage.operands != NONE:
                work_out(self, stage.operands, block, job, lane, lane + 1)
            if stage.gated and not self.draw_gated(block, job, words, stage, lane):
                return Verdict.UNDECIDED
            if not self.draw_ungated(block, words, stage, lane):
                return Verdict.UNDECIDED
            if stage.conditions != NONE:
                work_out(self, stage.conditions, block, job, lane, lane + 1)
                if block.kept[lane] != 1:
                    return Verdict.REJECTED if block.kept[lane] == 0 else Verdict.UNDECIDED
        return Verdict.ACCEPTED

    cdef inline bint pass_over(self, Block *block, Words *words, Py_ssize_t lane) noexcept nogil:
        """Make the ungated draws of a regular attempt. Each gated one only notes, in its row, where its words start."""
        cdef const Stage *stage
        for stage in self.stages[:self.stage_count]:
            if words.next + stage.least_words > words.end:
                return False
            if stage.gated:
                block.walk.slots[stage.first].rows[lane] = words.next
                words.next += stage.least_words
            if not self.draw_ungated(block, words, stage, lane):
                return False
        return True

    cdef Py_ssize_t regular_run(
        self, Block *block, const Job *job, Words *words, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t *marks
    ) noexcept nogil:
        """Make the attempts of some lanes, up to the first that is not regular. Returns that, and rewinds to it."""
        cdef const Stage *stage
        cdef Py_ssize_t lane, start
        for lane in range(first, stop + 1):
            marks[lane] = words.next
            if lane == stop or not self.pass_over(block, words, lane):
                stop = lane
                break
        for stage in self.stages[:self.stage_count]:
            if stage.gated and stop > first:
                work_out(self, stage.operands, block, job, first, stop)
                for lane in range(first, stop):
                    start = <Py_ssize_t>block.walk.slots[stage.first].rows[lane]
                    rewind(words, start)
                    if not self.draw_gated(block, job, words, stage, lane) or words.next != start + stage.least_words:
                        stop = lane
                        break
            if stage.conditions != NONE and stop > first:
                work_out(self, stage.conditions, block, job, first, stop)
                lane = first
                while lane < stop and block.kept[lane] == 1:
                    lane += 1
                stop = lane
        rewind(words, marks[stop])
        return stop

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """A `Mixture` may call it on a guess of its own."""
        cdef Block *block = <Block *>work
        cdef Py_ssize_t marks[MOST_LANES + 1]
        cdef Py_ssize_t lanes, kept, written, run
        cdef Py_ssize_t hoped = 2 * SHORTEST_RUN, rests = 0, next_rests = 1
        cdef Py_ssize_t wasted = 0
        cdef bint was_speculating = words.speculating
        cdef Verdict verdict
        while start < stop:
            lanes = min(block.capacity, stop - start)
            block.origin = start
            prefetch(words, (stop - start) * self.sure_words, WORDS_AHEAD * lanes * self.sure_words)
            if job.varying:
                self.load(block, job, lanes)
            kept = 0
            while kept < lanes and job.rejections < self.patience and wasted < MOST_WASTED:
                if kept == 0:   # which lets go of the words of rejected attempts
                    prefetch(words, self.sure_words, self.sure_words)
                if rests == 0 and lanes - kept >= SHORTEST_RUN and not self.has_leaves:
                    words.speculating = True
                    run = self.regular_run(block, job, words, kept, min(kept + hoped, lanes), marks) - kept
                    kept += run
                    job.rejections = 0 if run else job.rejections
                    hoped = max(hoped // 2 + run, 2 * SHORTEST_RUN)
                    rests = 0 if run >= SHORTEST_RUN else next_rests
                    next_rests = 1 if run >= SHORTEST_RUN else min(2 * next_rests, MOST_RESTS)
                    if kept == lanes:
                        break
                rests -= rests > 0
                words.speculating = was_speculating or kept > 0
                marks[kept] = words.next
                verdict = self.attempt(block, job, words, kept)
                if verdict == Verdict.UNDECIDED:
                    rewind(words, marks[kept])
                    break
                kept += verdict == Verdict.ACCEPTED
                wasted += verdict == Verdict.REJECTED
                job.rejections = 0 if verdict == Verdict.ACCEPTED else job.rejections + 1
            words.speculating = was_speculating
            written = write(self, block, job, 0, kept) if kept else 0
            start += written
            job.saturated |= block.saturated < start
            block.saturated = PY_SSIZE_T_MAX
            if written < kept:
                rewind(words, marks[written])
            if written < kept or kept == 0:
                break
        return start
