"""A bit generator, written in Python, that plays chosen words."""

import ctypes
import itertools
import random
import threading

ONES = 2**64 - 1

_Next64 = ctypes.CFUNCTYPE(ctypes.c_uint64, ctypes.c_void_p)
_Next32 = ctypes.CFUNCTYPE(ctypes.c_uint32, ctypes.c_void_p)
_NextDouble = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p)
_NAME = b"BitGenerator"  # the capsule keeps a pointer to it
_new_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p)(
    ("PyCapsule_New", ctypes.pythonapi)
)


class _Bitgen(ctypes.Structure):
    """numpy's `bitgen_t`."""

    _fields_ = (
        ("state", ctypes.c_void_p),
        ("next_uint64", _Next64),
        ("next_uint32", _Next32),
        ("next_double", _NextDouble),
        ("next_raw", _Next64),
    )


def seeded(seed):
    """An endless stream of random words."""
    bits = random.Random(seed).getrandbits
    return (bits(64) for _ in itertools.count())


def stuck(*words):
    """An endless stream that repeats `words`."""
    return itertools.cycle(words)


class Tape:
    """Plays `words`, and after them `then`: one word for ever, or an endless iterable of words.

    Without `then`, random words from `seed` follow. `used` counts the words played, and `played` lists
    them. The lock is not re-entrant, like that of some numpy releases.

    `Tape([1, 2, 3])`, `Tape(then=0)`, `Tape(then=ONES)` and `Tape(then=stuck(0, ONES))` can each be given
    to `exactrand.Generator` or to numpy's.
    """

    def __init__(self, words=(), then=None, *, seed=0):
        words = [int(word) for word in words]
        if not all(0 <= word <= ONES for word in words):
            raise ValueError(f"words must fit in 64 bits, got {words}")
        if then is None:
            then = seeded(seed)
        self._words = itertools.chain(words, stuck(then) if isinstance(then, int) else then)
        self.played = []
        self.lock = threading.Lock()
        next_word = _Next64(lambda _: self.word())
        self._bitgen = _Bitgen(
            None,
            next_word,
            _Next32(lambda _: self.word() >> 32),
            _NextDouble(lambda _: (self.word() >> 11) / 2**53),
            next_word,
        )
        self.capsule = _new_capsule(ctypes.addressof(self._bitgen), _NAME, None)

    @property
    def used(self):
        return len(self.played)

    def word(self):
        """The next word."""
        self.played.append(next(self._words))
        return self.played[-1]


def awkward(seed):
    """Random words, of which many start or end with a long run of equal bits, or are nothing else."""
    chance = random.Random(seed)
    while True:
        word, run = chance.getrandbits(64), ONES >> chance.choice([0, 1, 17, 24, 40, 52])
        run = chance.choice([run, ONES ^ ONES >> run.bit_length(), 0, 0])
        yield word | run if chance.random() < 0.5 else word & ~run
