cdef enum:
    SCAN_LANES = 16     # two of the widest vectors
    MOST_SCANS = 256


cdef struct Scans:
    # Term 0 is `first`, and term k + 1 is term k times z (a + step k) / (k + 1).
    double z[MOST_SCANS]
    double a[MOST_SCANS]
    double first[MOST_SCANS]
    double uniform[MOST_SCANS]
    double count[MOST_SCANS]    # of the partial sums under the uniform; NaN if one is within the margin of it


cdef struct CountLoops:
    # For lanes from one multiple of SCAN_LANES to another.
    void (*scan)(Scans *scans, int first, int stop, double step, double margin) noexcept nogil
