from exactrand._engines.formula.fused.instructions cimport Frame, FusedLoops, Instruction, Linked, Row, RowPair


cdef struct KernelPlan:
    const FusedLoops *loops
    Instruction *instructions       # the set-up, and then the body
    Py_ssize_t setup_count, body_count
    Py_ssize_t setup_rows, body_rows
    double *constants


cdef class Kernel:
    cdef KernelPlan plan


cdef inline double *row_in(const Frame *frame, Row row) noexcept nogil:
    return frame.bases[row.space] + row.index * frame.strides[row.space]


cdef inline RowPair rows_in(const Frame *frame, const Row *rows) noexcept nogil:
    return RowPair(row_in(frame, rows[0]), row_in(frame, rows[1]), frame.masks[rows[0].space])


cdef inline void link(const KernelPlan *plan, const Frame *frame, Linked *linked) noexcept nogil:
    cdef Py_ssize_t i, j
    for i in range(plan.setup_count + plan.body_count):
        linked[i].code = plan.instructions[i].code
        linked[i].k = plan.instructions[i].k
        linked[i].result = rows_in(frame, plan.instructions[i].results)
        for j in range(4):
            linked[i].operands[j] = rows_in(frame, plan.instructions[i].operands[j])


cdef inline void run_setup(const KernelPlan *plan, const Linked *linked, Py_ssize_t lanes) noexcept nogil:
    plan.loops.run(linked, plan.setup_count, 0, lanes, False)


cdef inline bint run_body(
    const KernelPlan *plan, const Linked *linked, Py_ssize_t first, Py_ssize_t lanes, bint half
) noexcept nogil:
    """False if no lane is open. With `half`, the narrow format is float16."""
    return plan.loops.run(linked + plan.setup_count, plan.body_count, first, lanes, half)
