/* The operating system's secure source. */
#include <errno.h>
#include <stddef.h>

#if defined(_WIN32)
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <bcrypt.h>

/* Each `read_some` returns the bytes that it wrote, or -1 with `errno` set. */
static ptrdiff_t read_some(char *out, size_t size) {
    ULONG asked = size < (1u << 20) ? (ULONG)size : 1u << 20;
    if (BCryptGenRandom(NULL, (PUCHAR)out, asked, BCRYPT_USE_SYSTEM_PREFERRED_RNG) == 0) return asked;
    errno = EIO;
    return -1;
}

#elif defined(__linux__)
#include <fcntl.h>
#include <unistd.h>

/* glibc has it from 2.25 on, and the kernel from 3.17. Without either, the device serves, as in Python. */
extern ssize_t getrandom(void *out, size_t size, unsigned flags) __attribute__((weak));

static ptrdiff_t read_device(char *out, size_t size) {
    int device = open("/dev/urandom", O_RDONLY | O_CLOEXEC);
    if (device < 0) return -1;
    ptrdiff_t got = read(device, out, size);
    int error = errno;
    close(device);
    errno = error;
    return got;
}

static ptrdiff_t read_some(char *out, size_t size) {
    if (getrandom == NULL) return read_device(out, size);
    ptrdiff_t got = getrandom(out, size, 0);
    return got < 0 && errno == ENOSYS ? read_device(out, size) : got;
}

#else
#include <sys/random.h>
#include <unistd.h>

static ptrdiff_t read_some(char *out, size_t size) {
    size_t asked = size < 256 ? size : 256;
    return getentropy(out, asked) == 0 ? (ptrdiff_t)asked : -1;
}
#endif

/* Returns 0, or an errno. */
static int read_system(char *out, size_t size) {
    while (size > 0) {
        ptrdiff_t got = read_some(out, size);
        if (got < 0 && errno == EINTR) continue;
        if (got <= 0) return got < 0 ? errno : EIO;
        out += got;
        size -= got;
    }
    return 0;
}
