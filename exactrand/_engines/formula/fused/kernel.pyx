"""A listing, as the block loops read it."""

from libc.stdlib cimport calloc, free

from exactrand._engines.formula.fused.instructions cimport WIDEST_VECTOR, Row, Space
from exactrand._engines.simd.loops cimport loops_of

cdef const FusedLoops *loops = <FusedLoops *>loops_of("fused")


cdef Row row_of(row):
    return Row(row.space, row.index)


cdef class Kernel:
    """An operand or a result that an instruction lacks is the first constant, and is never touched."""

    def __cinit__(self, listing):
        instructions = listing.setup + listing.body
        self.plan.loops = loops
        self.plan.setup_count = len(listing.setup)
        self.plan.body_count = len(listing.body)
        self.plan.setup_rows = listing.sizes[Space.SETUP]
        self.plan.body_rows = listing.sizes[Space.BODY]
        self.plan.instructions = <Instruction *>calloc(len(instructions), sizeof(Instruction))
        self.plan.constants = <double *>calloc(len(listing.constants) + 1, WIDEST_VECTOR * sizeof(double))
        if self.plan.instructions == NULL or self.plan.constants == NULL:
            raise MemoryError()

        cdef Py_ssize_t i, j
        for value, row in listing.constants.items():
            for i in range(WIDEST_VECTOR):
                self.plan.constants[WIDEST_VECTOR * row.index + i] = value
        for i, (code, results, operands, k) in enumerate(instructions):
            self.plan.instructions[i].code = code
            self.plan.instructions[i].k = k
            for j, row in enumerate(results):
                self.plan.instructions[i].results[j] = row_of(row)
            for j, (high, low) in enumerate(operands):
                self.plan.instructions[i].operands[j][0] = row_of(high)
                self.plan.instructions[i].operands[j][1] = row_of(low)

    def __dealloc__(self):
        free(self.plan.instructions)
        free(self.plan.constants)
