"""Parameter arrays that mix regimes, or whose attempts may be rejected.

The samples of a chunk are dealt to their regimes' blocks, which work out all that depends on the parameters. A
thin walk then reads the words in the order of the samples, and last each block rounds its own. As in filter.pyx,
all but the first sample of a walk is a guess.
"""

from cpython.pyport cimport PY_SSIZE_T_MAX

from exactrand._engines.formula.block cimport MOST_LANES, MOST_WASTED, Block, sample_of
from exactrand._engines.formula.filter cimport Formula, work_out, write
from exactrand._engines.sampler cimport CACHE_LINE, Job
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.walk cimport Walk, WalkLoops
from exactrand._source.platform cimport exchange_pointer
from exactrand._source.words cimport Words, prefetch, rewind

cdef const WalkLoops *walks = <WalkLoops *>loops_of("walk")

cdef enum:
    GUESSES = 4     # attempts that are judged together, on the guess that each before it is kept


cdef struct Case:
    PyObject *sampler
    void *work
    Block *block            # NULL unless the sampler is a formula of one stage
    int regime
    bint rejects
    Py_ssize_t sure_words, patience
    Walk *walk              # its `drawn` counts the case's samples, whatever the sampler
    Walk no_walk
    Py_ssize_t dealt, written


cdef struct State:
    Py_ssize_t count, chunk
    Py_ssize_t least_words                  # of any sample
    Py_ssize_t wasted                       # rejections, since `settle` was called
    Py_ssize_t origin                       # the first sample of the chunk
    Case *by_regime[MOST_REGIMES]
    Walk *plain_walks[MOST_REGIMES]         # of the formulas that reject nothing, and else NULL
    Py_ssize_t marks[MOST_LANES + 1]            # where each sample's words start
    Case cases[1]                           # and as many more as there are


cdef inline Py_ssize_t on_cache_line(Py_ssize_t size) noexcept nogil:
    return (size + CACHE_LINE - 1) & -CACHE_LINE


cdef inline Case *case_of(const State *state, const Job *job, Py_ssize_t sample) noexcept nogil:
    return state.by_regime[job.regimes[sample]] if job.regimes != NULL else <Case *>state.cases


cdef class Mixture(Sampler):
    """The samplers of one law, by regime. They are added when they are first needed, and never changed."""

    def __cinit__(self):
        self.samplers = []

    cdef Sampler case(self, int regime):
        return <Sampler>self.cases[regime] if self.cases[regime] != NULL else None

    cdef Sampler add_case(self, int regime, Sampler sampler):
        """Returns the regime's sampler, which another thread may have added first."""
        if self.cases[regime] == NULL:
            self.samplers.append(sampler)
            self.width = sampler.width
            self.batch = min(self.batch, sampler.batch)
            self.foresees |= sampler.foresees
            self.is_formula[regime] = type(sampler) is Formula
            exchange_pointer(<void **>&self.cases[regime], <void *>sampler)     # compiled callers read it with no GIL
        return self.case(regime)

    cdef Sampler sampler_for(self, const uint8_t *regimes, int count):
        """For arrays in these regimes, which must have been added."""
        cdef Sampler first = self.case(regimes[0])
        return self if count > 1 or (self.is_formula[regimes[0]] and (<Formula>first).rejects) else first

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t size = sizeof(State) + CACHE_LINE
        cdef int i
        for i in range(job.regime_count):
            size += sizeof(Case) + on_cache_line((<Sampler>self.cases[job.occurring[i]]).workspace(job, count))
        return size

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef State *state = <State *>work
        cdef uint8_t regime
        cdef Case *case
        state.count = 0
        while state.count < job.regime_count:
            regime = job.occurring[state.count]
            case = state.by_regime[regime] = state.cases + state.count
            case.sampler = self.cases[regime]
            case.regime = regime
            state.count += 1

        cdef char *memory = <char *>work + on_cache_line(sizeof(State) + state.count * sizeof(Case))
        state.chunk = MOST_LANES
        state.least_words = (<Sampler>state.cases[0].sampler).sure_words
        for case in state.cases[:state.count]:
            case.work = memory
            case.block = <Block *>memory if self.is_formula[case.regime] else NULL
            case.rejects = case.block != NULL and (<Formula>case.sampler).rejects
            case.sure_words = (<Sampler>case.sampler).sure_words
            case.patience = (<Sampler>case.sampler).patience
            (<Sampler>case.sampler).prepare(memory, job, count)
            memory += on_cache_line((<Sampler>case.sampler).workspace(job, count))
            state.least_words = min(state.least_words, case.sure_words)
            if case.block != NULL:
                state.chunk = min(state.chunk, case.block.capacity)
            case.walk = &case.block.walk if case.block != NULL else &case.no_walk
            state.plain_walks[case.regime] = case.walk if case.block != NULL and not case.rejects else NULL

    cdef int foresee(self, void *work, const Job *job, int regime, needs) except -1:
        cdef Case *case
        for case in (<State *>work).cases[:(<State *>work).count]:
            (<Sampler>case.sampler).foresee(case.work, job, case.regime, needs)
        return 0

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef State *state = <State *>work
        cdef Py_ssize_t end, reached, written
        state.wasted = 0
        while start < stop:
            end = min(start + state.chunk, stop)
            deal(state, job, start, end)
            while start < end:
                fetch_words(state, job, words, end)
                words.speculating = True
                reached = walk_samples(state, job, words, start, end)
                words.speculating = False
                if reached == start:
                    reached = walk_samples(state, job, words, start, start + 1)
                written = write_drawn(state, job, reached)
                if written < reached:
                    rewind(words, state.marks[written - state.origin])
                if written < reached or reached == start:
                    return written
                start = reached
        return stop


cdef void deal(State *state, const Job *job, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    cdef Case *case
    cdef Py_ssize_t sample, dealt
    cdef uint8_t regime
    cdef Py_ssize_t *samples
    cdef const uint8_t *regimes = job.regimes
    state.origin = start
    for case in state.cases[:state.count]:
        dealt = end - start
        if state.count > 1:
            samples = case.block.samples if case.block != NULL else &state.marks[0]
            regime = case.regime
            dealt = 0
            for sample in range(start, end):
                samples[dealt] = sample
                dealt += regimes[sample] == regime
        case.dealt = dealt
        case.walk.drawn = case.written = 0
        if case.block != NULL and dealt:
            case.block.origin = start
            case.block.scattered = state.count > 1
            (<Formula>case.sampler).load(case.block, job, dealt)


cdef inline void fetch_words(State *state, const Job *job, Words *words, Py_ssize_t end) noexcept nogil:
    cdef Case *case
    cdef Py_ssize_t certain = 0
    for case in state.cases[:state.count]:
        certain += (case.dealt - case.walk.drawn) * case.sure_words
    prefetch(words, certain + (job.count - end) * state.least_words, 2 * certain)


cdef Py_ssize_t walk_samples(State *state, Job *job, Words *words, Py_ssize_t sample, Py_ssize_t end) noexcept nogil:
    """Returns `end`, or the sample that it gave up. The words then stand at a fresh attempt at that."""
    cdef Case *case
    cdef Py_ssize_t stop, done
    cdef Py_ssize_t *marks = state.marks - state.origin
    while sample < end:
        case = case_of(state, job, sample)
        if case.block != NULL and not case.rejects:
            sample = walks.mixed(state.plain_walks, job.regimes, words, sample, end, marks)
            if sample == end or state.plain_walks[job.regimes[sample]] != NULL:
                break
            continue
        stop = sample + 1
        while stop < (min(end, sample + GUESSES) if case.rejects else end) and case_of(state, job, stop) == case:
            stop += 1
        if case.rejects:
            done = walk_guesses(case, job, words, marks + sample, stop - sample)
            job.rejections = 0 if done > 0 else job.rejections + 1
            state.wasted += done == 0
            if done == 0:       # which lets go of the words of rejected attempts, unless this is a guess
                prefetch(words, case.sure_words, case.sure_words)
        else:
            done = (<Sampler>case.sampler).settle(case.work, job, words, sample, stop) - sample
        if done < 0 or (done == 0 and (job.rejections >= case.patience or state.wasted >= MOST_WASTED)):
            break
        case.walk.drawn += done
        sample += done
        if sample < stop and not case.rejects:
            break
    return sample


cdef inline Py_ssize_t draw_guesses(Walk *walk, Words *words, Py_ssize_t *starts, Py_ssize_t count) noexcept nogil:
    """Returns how many attempts were drawn. `starts` gets where the words of each start, and where they end."""
    cdef Py_ssize_t lane = walk.drawn
    cdef Py_ssize_t drawn
    starts[0] = words.next
    if count > 1 and walk.words:
        drawn = walks.lanes(walk, words, lane, lane + count, True) - lane
        if drawn == count and words.next == starts[0] + count * walk.words:     # so each took its least words
            for drawn in range(count):
                starts[drawn + 1] = starts[drawn] + walk.words
            return count
        rewind(words, starts[0])
    drawn = 0
    while drawn < count and walks.lanes(walk, words, lane + drawn, lane + drawn + 1, False) > lane + drawn:
        drawn += 1
        starts[drawn] = words.next
    return drawn


cdef Py_ssize_t walk_guesses(
    Case *case, const Job *job, Words *words, Py_ssize_t *marks, Py_ssize_t count
) noexcept nogil:
    """Make an attempt at each of the next samples, and keep those before the first rejection.

    Returns how many, or -1 if the first is given up.
    """
    cdef Block *block = case.block
    cdef Py_ssize_t starts[GUESSES + 1]
    cdef Py_ssize_t lane = case.walk.drawn
    cdef Py_ssize_t drawn = draw_guesses(case.walk, words, starts, count)
    if drawn == 0:
        return -1
    work_out(<Formula>case.sampler, (<Formula>case.sampler).conditions, block, job, lane, lane + drawn)
    cdef Py_ssize_t kept = 0
    while kept < drawn and block.kept[lane + kept] == 1:
        marks[kept] = starts[kept]
        kept += 1
    cdef bint rejected = kept < drawn and block.kept[lane + kept] == 0
    rewind(words, starts[kept + rejected])
    return kept if kept or rejected else -1


cdef Py_ssize_t write_drawn(State *state, Job *job, Py_ssize_t reached) noexcept nogil:
    """Returns `reached`, or the first sample that is left open."""
    cdef Case *case
    cdef Py_ssize_t lane
    for case in state.cases[:state.count]:
        if case.block != NULL and case.written < case.walk.drawn:
            lane = write(<Formula>case.sampler, case.block, job, case.written, case.walk.drawn)
            case.written = case.walk.drawn
            if lane < case.walk.drawn:
                reached = min(reached, sample_of(case.block, lane))
    for case in state.cases[:state.count]:
        if case.block != NULL:
            job.saturated |= case.block.saturated < reached
            case.block.saturated = PY_SSIZE_T_MAX
    return reached
