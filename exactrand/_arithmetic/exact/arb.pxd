cpdef enum Domain:
    INSIDE      # a function is defined on all of a range
    DOUBTFUL
    OUTSIDE     # it is defined nowhere on it
