cdef enum:
    EXP_BITS = 8
    EXP_ENTRIES = 256       # exp's table cuts a binade into so many equal ratios
    LOG_STEPS = 512         # log's table has nodes 1 / LOG_STEPS apart, from 3/4 to 3/2
    LOG_FIRST = 384         # its first node, in those steps
    ANGLES = 1024           # the table of sines cuts a turn into so many equal steps
    QUARTER_TURN = 256


cdef extern from *:
    const double INVERSE_LN2 "0x1.71547652b82fep0"      # the doubles nearest to 1 / log 2 and to log 2
    const double LN2 "0x1.62e42fefa39efp-1"
    const double LN2_REST "0x1.abc9e3b39803fp-56"       # each is the double nearest to what those before leave
    const double TURN "0x1.921fb54442d18p2"             # 2 pi
    const double TURN_REST "0x1.1a62633145c07p-52"
    const double TURN_LAST "(-0x1.f1976b7ed8fbcp-108)"

    # An odd polynomial that is within 0.0007 of arctan on [-1, 1] (Hastings, 1955).
    const double ARCTAN_FIRST "0.995354"
    const double ARCTAN_THIRD "(-0.288679)"
    const double ARCTAN_FIFTH "0.079331"


cdef struct Constants:
    # Each pair adds up to within 2**-105 of the true value, relatively, and its first is within 2**-53.
    double exps[EXP_ENTRIES][2]     # 2**(j / EXP_ENTRIES)
    double logs[LOG_STEPS][2]       # log((LOG_FIRST + j) / LOG_STEPS), for j <= LOG_FIRST
    double sines[ANGLES + QUARTER_TURN][2]      # sin(2 pi j / ANGLES)
    double ln2[3]                   # log 2 to within 2**-116; the first two terms have 32 bits each


cdef Constants constants
