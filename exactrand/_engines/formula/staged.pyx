"""A formula with several stages. Its attempts are drawn one at a time, as each stage depends on the last.

A lane is tried until an attempt is kept, so it stays with its sample's parameters. The results are then worked out
for the whole block. As in filter.pyx, all but the first sample of a block is a guess.
"""

from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.stdlib cimport free

from exactrand._engines.formula.balls.tier cimport allocate
from exactrand._engines.formula.block cimport MOST_LANES, MOST_WASTED, Block
from exactrand._engines.formula.filter cimport Formula, work_out, write
from exactrand._engines.formula.tiers cimport Evaluator
from exactrand._engines.sampler cimport Job, Variate, Verdict
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.walk cimport DrawSlot, Walk, WalkLoops
from exactrand._source.words cimport Words, prefetch, rewind

from exactrand._engines.formula.fused.planner import Purpose

cdef const WalkLoops *walks = <WalkLoops *>loops_of("walk")

cdef enum:
    NONE = -1
    WORDS_AHEAD = 4     # times the least that a block takes


cdef struct Stage:
    int first, count        # of its draws
    int gate, conditions    # the evaluators of its first draw's operands, and of its conditions


cdef class StagedFormula(Formula):
    cdef Stage *stages
    cdef Py_ssize_t stage_count

    def __dealloc__(self):
        free(self.stages)

    cdef int add_stages(self) except -1:
        cdef Stage *stage
        cdef int first = 0
        self.batch //= len(self.program.stages)
        self.stages = <Stage *>allocate(len(self.program.stages), sizeof(Stage))
        for given in self.program.stages:
            stage = self.stages + self.stage_count
            stage[0] = Stage(first, len(given.draws), NONE, NONE)
            if given.is_gated:
                stage.gate = self.add_evaluator(list(given.draws[0].lowered.operands), Purpose.DOUBLES)
            if given.conditions:
                stage.conditions = self.add_evaluator([x.lowered for x in given.conditions], Purpose.CONDITIONS)
            first += stage.count
            self.stage_count += 1
        return 0

    cdef bint draw_gated(self, Block *block, const Job *job, Words *words, Stage stage, Py_ssize_t lane) noexcept nogil:
        cdef DrawSlot *slot = block.walk.slots + stage.first
        cdef double *high = slot.rows + lane
        cdef double operands[2]
        cdef Py_ssize_t i
        work_out(self, stage.gate, block, job, lane, lane + 1)
        for i in range((<Evaluator>self.evaluators[stage.gate]).width):
            operands[i] = block.rounded[i * block.stride + lane]
            if operands[i] != operands[i]:
                return False
        high[2 * block.stride] = 0
        return (<Variate>slot.variate).draw_at(words, high, high + block.stride, operands)

    cdef Verdict attempt(self, Block *block, const Job *job, Words *words, Py_ssize_t lane) noexcept nogil:
        cdef Walk walk = block.walk
        cdef Stage stage
        cdef int gated
        walk.words = 0
        for stage in self.stages[:self.stage_count]:
            gated = stage.gate != NONE
            if gated and not self.draw_gated(block, job, words, stage, lane):
                return Verdict.UNDECIDED
            walk.slots = block.walk.slots + stage.first + gated
            walk.count = stage.count - gated
            if walk.count and walks.lanes(&walk, words, lane, lane + 1, False) == lane:
                return Verdict.UNDECIDED
            if stage.conditions != NONE:
                work_out(self, stage.conditions, block, job, lane, lane + 1)
                if block.kept[lane] != 1:
                    return Verdict.REJECTED if block.kept[lane] == 0 else Verdict.UNDECIDED
        return Verdict.ACCEPTED

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """A `Mixture` may call it on a guess of its own."""
        cdef Block *block = <Block *>work
        cdef Py_ssize_t marks[MOST_LANES]
        cdef Py_ssize_t lanes, kept, written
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
