cpdef enum Operation:
    ADD
    SUBTRACT
    MULTIPLY
    DIVIDE
    EXCESS
    MAXIMUM
    SELECT
    NEGATE
    SQUARE
    CUBE
    SQRT
    FLOOR
    FRACTION
    EXP
    EXPM1
    LOG
    LOG1P
    SIN
    SPLIT_EXP       # also writes the power of two, to the highs of the register after its result
    ONE_WORD        # these four give a radius to the pair that a variate wrote
    TWO_WORDS
    CELL
    LONG_CELL
