cdef struct Constants:
    # high + low is within 2**-105 of the true value, relatively, and high within 2**-53.
    double exp_high[256]    # 2**(j / 256)
    double exp_low[256]
    double log_high[512]    # log((j + 384) / 512), for j <= 384
    double log_low[512]
    double ln2[3]           # log 2 to within 2**-116; the first two terms have 32 bits each


cdef Constants constants
