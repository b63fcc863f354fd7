/* A Python int from machine words. int.from_bytes goes a byte at a time, and is several times slower. */
#ifndef EXACTRAND_INTEGERS_H
#define EXACTRAND_INTEGERS_H

#include <Python.h>
#include <stdint.h>

static inline uint64_t bits_ending_at(const uint64_t *words, Py_ssize_t last) {
    const uint64_t *word = words + (last >> 6);
    return word[0] >> (63 - (last & 63)) | word[-1] << 1 << (last & 63);
}

/* The number in bits `start` to `stop` of `words`, each word read from its top, or its negative.
   The bit at `start` is 1, and those before it, back through words[-1], are 0. */
static inline PyObject *integer_of_bits(const uint64_t *words, Py_ssize_t start, Py_ssize_t stop, int negative) {
    Py_ssize_t count = (stop - start + PyLong_SHIFT - 1) / PyLong_SHIFT;
    if (stop - start < 64) {
        long long small = (long long)bits_ending_at(words, stop - 1);
        return PyLong_FromLongLong(negative ? -small : small);
    }
#if PY_VERSION_HEX >= 0x030E0000
    digit *out;
    PyLongWriter *writer = PyLongWriter_Create(negative, count, (void **)&out);
    if (!writer) return NULL;
#else
    PyLongObject *result = _PyLong_New(count);
    if (!result) return NULL;
#if PY_VERSION_HEX >= 0x030C0000
    digit *out = result->long_value.ob_digit;
    result->long_value.lv_tag |= negative ? 2 : 0;
#else
    digit *out = result->ob_digit;
    Py_SET_SIZE(result, negative ? -count : count);
#endif
#endif
    /* PyLong_SHIFT words make 64 digits, so within such a group every shift is a constant. */
    Py_ssize_t i = 0, last = stop - 1;
    for (; i + 64 < count; i += 64, last -= 64 * PyLong_SHIFT) {
        uint64_t group[PyLong_SHIFT + 1] = {0};
        for (int j = 0; j < PyLong_SHIFT; j++) group[j] = bits_ending_at(words + (last >> 6) - j, last & 63);
#if defined(__GNUC__) && !defined(EXACTRAND_PLAIN_C)
#pragma GCC unroll 64
#endif
        for (int j = 0; j < 64; j++) {
            int word = j * PyLong_SHIFT / 64, shift = j * PyLong_SHIFT % 64;
            uint64_t above = shift + PyLong_SHIFT > 64 ? group[word + 1] << 1 << (63 - shift) : 0;
            out[i + j] = (digit)((group[word] >> shift | above) & PyLong_MASK);
        }
    }
    for (; i < count; i++, last -= PyLong_SHIFT) out[i] = (digit)(bits_ending_at(words, last) & PyLong_MASK);
#if PY_VERSION_HEX >= 0x030E0000
    return PyLongWriter_Finish(writer);
#else
    return (PyObject *)result;
#endif
}

#endif
