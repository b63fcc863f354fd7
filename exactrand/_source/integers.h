/* A Python int from machine words. int.from_bytes goes a byte at a time, and is several times slower. */
#ifndef EXACTRAND_INTEGERS_H
#define EXACTRAND_INTEGERS_H

#include <Python.h>
#include <stdint.h>

/* The number in bits `start` to `stop` of `words`, each word read from its top. It has at least 64 bits.
   The bit at `start` is 1, and those before it, back through words[-1], are 0. */
static PyObject *integer_of_bits(const uint64_t *words, Py_ssize_t start, Py_ssize_t stop) {
    Py_ssize_t count = (stop - start + PyLong_SHIFT - 1) / PyLong_SHIFT;
#if PY_VERSION_HEX >= 0x030E0000
    digit *out;
    PyLongWriter *writer = PyLongWriter_Create(0, count, (void **)&out);
    if (!writer) return NULL;
#else
    PyLongObject *result = _PyLong_New(count);
    if (!result) return NULL;
#if PY_VERSION_HEX >= 0x030C0000
    digit *out = result->long_value.ob_digit;
#else
    digit *out = result->ob_digit;
#endif
#endif
    for (Py_ssize_t i = 0, last = stop - 1; i < count; i += 2, last -= 2 * PyLong_SHIFT) {
        const uint64_t *word = words + (last >> 6);
        uint64_t window = word[0] >> (63 - (last & 63)) | word[-1] << 1 << (last & 63);
        out[i] = (digit)(window & PyLong_MASK);
        if (i + 1 < count) out[i + 1] = (digit)(window >> PyLong_SHIFT & PyLong_MASK);
    }
#if PY_VERSION_HEX >= 0x030E0000
    return PyLongWriter_Finish(writer);
#else
    return (PyObject *)result;
#endif
}

#endif
