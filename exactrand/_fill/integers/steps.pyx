"""Running a task of the integer engine: the lock, the GIL and Ctrl-C, as run.pyx has them for a sampler."""

from exactrand._engines.integers.pieces cimport Pieces, begin_pieces
from exactrand._fill.locking cimport LockedStream
from exactrand._fill.run cimport Run, check_interrupts, new_run, retire
from exactrand._source.words cimport LANES_PAY, close_lanes, open_lanes

from exactrand._source.words import stuck_source

cdef enum:
    BRIEF = 2048        # work up to this cost keeps the GIL
    BATCH = 1 << 19     # the cost between two looks for Ctrl-C: some milliseconds


cdef int run_batch(LockedStream stream, Pieces *pieces, Work work, Py_ssize_t start, Py_ssize_t stop) except -1:
    cdef bint keeps_gil = work.moves_objects or (stop - start) * work.cost <= BRIEF
    cdef bint done
    if not (keeps_gil and stream.can_skip_lock()):
        stream.acquire()
    if (stop - start) * work.bits >= 64 * LANES_PAY:
        open_lanes(&stream.words)
    if keeps_gil:
        done = work.steps(work.task, pieces, start, stop)
    else:
        with nogil:
            done = work.steps(work.task, pieces, start, stop)
    close_lanes(&stream.words)
    if not done:
        stream.allow_python()
        raise stuck_source()
    return 0


cdef int run_steps(bit_generator, Work work) except -1:
    cdef Run run = new_run()
    cdef LockedStream stream = run.stream
    cdef Py_ssize_t batch = work.count if work.count * work.cost <= BATCH else BATCH // work.cost + 1
    cdef Py_ssize_t start = 0
    cdef Pieces pieces
    stream.attach(bit_generator)
    begin_pieces(&pieces, &stream.words, work.bits)
    try:
        while start < work.count:
            if start:
                stream.allow_python()
                check_interrupts()
            run_batch(stream, &pieces, work, start, min(start + batch, work.count))
            start += batch
    finally:
        stream.release()
    retire(run)
    return 0
