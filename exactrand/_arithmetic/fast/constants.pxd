cdef enum:
    EXP_BITS = 8
    EXP_ENTRIES = 256       # exp's table cuts a binade into so many equal ratios
    LOG_STEPS = 512         # log's table has nodes 1 / LOG_STEPS apart, from 3/4 to 3/2
    LOG_FIRST = 384         # its first node, in those steps


cdef extern from *:
    const double INVERSE_LN2 "0x1.71547652b82fep0"      # the doubles nearest to 1 / log 2 and to log 2
    const double LN2 "0x1.62e42fefa39efp-1"


cdef struct Constants:
    # Each pair adds up to within 2**-105 of the true value, relatively, and its first is within 2**-53.
    double exps[EXP_ENTRIES][2]     # 2**(j / EXP_ENTRIES)
    double logs[LOG_STEPS][2]       # log((LOG_FIRST + j) / LOG_STEPS), for j <= LOG_FIRST
    double ln2[3]                   # log 2 to within 2**-116; the first two terms have 32 bits each


cdef Constants constants
