# The steps of a guard, on vectors of rough numbers.

from libc.math cimport fabs
from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport SUM_ERROR
from exactrand._arithmetic.fast.formats cimport TWO_52
from exactrand._engines.guards cimport rough
from exactrand._engines.guards.blocks cimport GuardLoops, RoughKernel, RoughRoom, RoughStep, RoughTest, Signs
from exactrand._engines.guards.rough cimport Rough
from exactrand._engines.sampler cimport Column, integer_at, real_at, rest_at
from exactrand._engines.simd.vector cimport (
    WIDTH, Vector, lane_flags, vector_abs, vector_at, vector_of, vector_to, where_at_most, where_less,
)


cdef inline Rough rough_at(const RoughRoom *room, int register, Py_ssize_t lane) noexcept nogil:
    cdef const double *values = room.registers + 2 * room.stride * register + lane
    return Rough(vector_at(values), vector_at(values + room.stride))


cdef inline Rough rough_result(int kernel, Rough a, Rough b, Rough c) noexcept nogil:
    if kernel == RoughKernel.ADD:
        return rough.add(a, b)
    if kernel == RoughKernel.SUBTRACT:
        return rough.add(a, Rough(-b.value, b.error))
    if kernel == RoughKernel.EXCESS:
        return rough.excess(a, b)
    if kernel == RoughKernel.MULTIPLY:
        return rough.multiply(a, b)
    if kernel == RoughKernel.DIVIDE:
        return rough.divide(a, b)
    if kernel == RoughKernel.MAXIMUM:
        return rough.maximum(a, b)
    if kernel == RoughKernel.NEGATIVE:
        return Rough(-a.value, a.error)
    if kernel == RoughKernel.ABSOLUTE:
        return Rough(vector_abs(a.value), a.error)
    if kernel == RoughKernel.SQRT:
        return rough.sqrt(a)
    return rough.floor(a) if kernel == RoughKernel.FLOOR else rough.branch(a, b, c)


cdef inline void each_rough(int kernel, RoughStep step, const RoughRoom *given) noexcept nogil:
    """It is inlined for a constant kernel."""
    cdef RoughRoom room = given[0]
    cdef double *values = room.registers + 2 * room.stride * step.result
    cdef Rough result
    cdef Py_ssize_t lane = 0
    while lane < room.lanes:
        result = rough_result(
            kernel, rough_at(&room, step.a, lane), rough_at(&room, step.b, lane), rough_at(&room, step.c, lane)
        )
        vector_to(values + lane, result.value)
        vector_to(values + room.stride + lane, result.error)
        lane += WIDTH


cdef inline void spread_rough(double value, double error, const RoughRoom *room, double *values) noexcept nogil:
    cdef Py_ssize_t lane = 0
    while lane < room.lanes:
        vector_to(values + lane, vector_of(value))
        vector_to(values + room.stride + lane, vector_of(error))
        lane += WIDTH


cdef inline double parameter_error(double value, double rest) noexcept nogil:
    """The rest is only the nearest double to what is left. A NaN is not known."""
    return 2 * fabs(rest) if value == value else value


cdef inline double integer_error(double value) noexcept nogil:
    return SUM_ERROR * fabs(value) if fabs(value) > TWO_52 else 0.0


cdef inline void load_rough(
    bint is_integer, Column column, const RoughRoom *room, Unshared values, Unshared errors
) noexcept nogil:
    """The lanes after the last, up to a whole vector, are 0."""
    cdef Py_ssize_t lanes = room.lanes
    cdef Py_ssize_t i
    cdef const double *reals = <const double *>column.value + room.first
    vector_to(values + ((lanes - 1) & -WIDTH), vector_of(0))
    vector_to(errors + ((lanes - 1) & -WIDTH), vector_of(0))
    if is_integer:
        for i in range(lanes):
            values[i] = integer_at(&column, room.first + i)
            errors[i] = integer_error(values[i])
    elif column.rest == NULL:
        for i in range(lanes):
            values[i] = reals[i]
            errors[i] = parameter_error(reals[i], 0)
    else:
        for i in range(lanes):
            values[i] = reals[i]
            errors[i] = parameter_error(reals[i], (<const double *>column.rest)[room.first + i])


cdef inline void read_parameter(RoughStep step, const RoughRoom *room, double *values) noexcept nogil:
    cdef const Column *column = room.columns + step.a
    cdef double value
    if column.value_stride:
        load_rough(step.kernel == RoughKernel.INTEGER, column[0], room, values, values + room.stride)
    elif step.kernel == RoughKernel.INTEGER:
        value = integer_at(column, 0)
        spread_rough(value, integer_error(value), room, values)
    else:
        value = real_at(column, 0)
        spread_rough(value, parameter_error(value, rest_at(column, 0)), room, values)


cdef Signs rough_test(const RoughTest *test, const RoughRoom *room) noexcept nogil:
    cdef const RoughStep *step
    cdef double *values
    for step in test.steps[:test.count]:
        values = room.registers + 2 * room.stride * step.result
        if step.kernel == RoughKernel.CONSTANT:
            spread_rough(step.value, step.error, room, values)
        elif step.kernel == RoughKernel.PARAMETER or step.kernel == RoughKernel.INTEGER:
            read_parameter(step[0], room, values)
        elif step.kernel == RoughKernel.ADD:
            each_rough(RoughKernel.ADD, step[0], room)
        elif step.kernel == RoughKernel.SUBTRACT:
            each_rough(RoughKernel.SUBTRACT, step[0], room)
        elif step.kernel == RoughKernel.EXCESS:
            each_rough(RoughKernel.EXCESS, step[0], room)
        elif step.kernel == RoughKernel.MULTIPLY:
            each_rough(RoughKernel.MULTIPLY, step[0], room)
        elif step.kernel == RoughKernel.DIVIDE:
            each_rough(RoughKernel.DIVIDE, step[0], room)
        elif step.kernel == RoughKernel.MAXIMUM:
            each_rough(RoughKernel.MAXIMUM, step[0], room)
        elif step.kernel == RoughKernel.BRANCH:
            each_rough(RoughKernel.BRANCH, step[0], room)
        elif step.kernel == RoughKernel.NEGATIVE:
            each_rough(RoughKernel.NEGATIVE, step[0], room)
        elif step.kernel == RoughKernel.ABSOLUTE:
            each_rough(RoughKernel.ABSOLUTE, step[0], room)
        elif step.kernel == RoughKernel.SQRT:
            each_rough(RoughKernel.SQRT, step[0], room)
        elif step.kernel == RoughKernel.FLOOR:
            each_rough(RoughKernel.FLOOR, step[0], room)
    cdef Signs signs = Signs(0, 0)
    cdef Rough root
    cdef Py_ssize_t lane = 0
    while lane < room.lanes:
        root = rough_at(room, test.root, lane)
        signs.positive |= <uint64_t>lane_flags(rough.where_positive(root)) << lane
        signs.not_positive |= <uint64_t>lane_flags(rough.where_not_positive(root)) << lane
        lane += WIDTH
    return signs


cdef inline Vector column_lanes(Column column, Py_ssize_t sample) noexcept nogil:
    return vector_at(<const double *>column.value + sample) if column.value_stride else vector_of(real_at(&column, 0))


cdef Signs compare_columns(const Column *left, const Column *right, const RoughRoom *room) noexcept nogil:
    cdef Signs signs = Signs(0, 0)
    cdef Vector a, b
    cdef Py_ssize_t lane = 0
    while lane + WIDTH <= room.lanes:
        a = column_lanes(left[0], room.first + lane)
        b = column_lanes(right[0], room.first + lane)
        signs.positive |= <uint64_t>lane_flags(where_less(b, a)) << lane
        signs.not_positive |= <uint64_t>lane_flags(where_at_most(a, b)) << lane
        lane += WIDTH
    for lane in range(lane, room.lanes):
        signs.positive |= <uint64_t>(real_at(left, room.first + lane) > real_at(right, room.first + lane)) << lane
        signs.not_positive |= <uint64_t>(real_at(left, room.first + lane) <= real_at(right, room.first + lane)) << lane
    return signs


cdef GuardLoops guard_loops = GuardLoops(rough_test, compare_columns)
offer("guards", &guard_loops)
