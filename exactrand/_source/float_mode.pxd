from libc.stdint cimport uint64_t


cdef extern from "_source/float_mode.h" nogil:
    const uint64_t DEFAULT_FLOAT_MODE
    uint64_t get_float_mode()
    void set_float_mode(uint64_t mode)
    bint rounds_to_nearest()


cdef inline bint mode_is_default() noexcept nogil:
    return get_float_mode() == DEFAULT_FLOAT_MODE


cdef object call_in_default_mode(function, tuple arguments, dict keywords)
