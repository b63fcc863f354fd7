"""Memory, scaling, threads, start-up and Ctrl-C. It needs Linux."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
from timing import clock, duration, paired, table

import exactrand

HERE = Path(__file__).parent


def peak_bytes():
    """Not getrusage's peak, which a process inherits from its parent."""
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def fill_memory():
    rng, out = exactrand.default_rng(1), np.ones(10**8)
    before = peak_bytes()
    rng.normal(3, 2.5, out=out), rng.gamma(2.5, out=out), rng.poisson(4, out=out.view(np.int64))
    return peak_bytes() - before


def loop_memory():
    rng, coins, alias = exactrand.default_rng(1), exactrand.Coins(1), exactrand.AliasTable([1, 2, 3])
    calls = [
        lambda i: rng.normal(i, 2.5),
        lambda i: rng.gamma([0.5, i], Fraction(1, 3) if i % 500 == 1 else 2),
        lambda i: rng.poisson(i, 20, dtype=object),
        lambda i: rng.dirichlet(np.ones(i % 13 + 1)) if i % 100 == 3 else rng.random(3),
        lambda i: rng.multinomial(i, [0.3, 0.7]),
        lambda i: rng.choice(3, weights=[1, 2, i]),
        lambda i: alias.sample(rng, 5),
        lambda i: coins.normal().round(100),
        lambda i: rng.normal(i, np.inf if i % 100 == 8 else 1, method="karney"),
        lambda i: rng.multivariate_normal([0], [[i]]) if i % 1000 == 9 else rng.binomial(i, 0.3),
    ]
    for i in range(11 * 10**5):
        if i == 10**5:
            before = peak_bytes()
        calls[i % 10](i)
    return peak_bytes() - before


def python(code):
    """A fresh process, whose peak memory is its own."""
    return subprocess.check_output([sys.executable, "-c", code], cwd=HERE)


def ctrl_c(fill):
    sent = []
    threading.Timer(0.1, lambda: (sent.append(time.perf_counter()), os.kill(os.getpid(), signal.SIGINT))).start()
    try:
        while True:
            fill()
    except KeyboardInterrupt:
        return time.perf_counter() - sent[0]


def singular(size):
    """A draw from a covariance whose rank is exactly half its size."""
    root = np.random.default_rng(1).integers(-3, 4, (size, size // 2)).astype(float)
    return partial(exactrand.default_rng(1).multivariate_normal, np.zeros(size), root @ root.T)


def longest_deafness(call):
    """The longest that a signal waits for its handler, at any point of a call."""
    heard = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: heard.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
    call()
    signal.setitimer(signal.ITIMER_REAL, 0)
    return np.diff([*heard, time.perf_counter()]).max()


def two_workers():
    one, two = (exactrand.threaded.default_rng(1, workers) for workers in (1, 2))
    return paired(partial(two.normal, 3, 2.5, 10**7), partial(one.normal, 3, 2.5, 10**7), 2).speed_up


def known_answers():
    """The check is the last step of the import. This is the median of several new processes."""
    code = """if True:
        import sys, time
        def watch(frame, *_):
            if frame.f_code.co_name == "check_all":
                sys.settrace(None)
                starts.append(time.perf_counter())
        starts = []
        sys.settrace(watch)
        import exactrand
        print(time.perf_counter() - starts[0])
    """
    return np.median([float(python(code)) for _ in range(9)])


def limits():
    growth = [int(python(f"import limits; print(limits.{name}())")) / 1e6 for name in ("fill_memory", "loop_memory")]
    signal.signal(signal.SIGINT, signal.default_int_handler)
    rng, out, places = exactrand.default_rng(1), np.ones(10**8), np.linspace(0, 1, 2000)
    fills = [
        partial(rng.standard_normal, out=out),
        partial(rng.beta, 0.5, 0.5, out=out),
        partial(rng.normal, method="karney", out=out),
        partial(rng.normal, 0, np.inf, out=out),
        partial(rng.poisson, 1e7, method="bounded_runs", out=out.view(np.int64)),
        partial(rng.multivariate_normal, places, np.exp(-np.abs(places[:, None] - places))),
        partial(exactrand.threaded.default_rng(1).gamma, 2.5, out=out),
    ]
    start = paired(
        partial(python, "import numpy"), partial(python, "import exactrand; exactrand.default_rng().normal()"), 4
    )
    scaling = paired(partial(rng.standard_normal, out=out[: 10**7]), fills[0])
    rows = [
        ("Extra memory for fills of 10^8 with `out=`", f"{growth[0]:.1f} MB"),
        ("Growth over 10^6 mixed calls", f"{growth[1]:.1f} MB"),
        ("Time for 10^8 normals, over that for 10^7", f"{scaling.speed_up:.1f}"),
        ("The threaded generator: two workers over one, for 10^7 normals", f"{two_workers():.2f}×"),
        ("Import and first normal, over importing numpy", f"{start.speed_up:.2f}"),
        ("The check of known answers, at import", duration(known_answers())),
        ("Slowest answer to Ctrl-C, in 21 tries", duration(max(ctrl_c(fill) for fill in fills * 3))),
        *(
            (f"One draw, from an exactly singular covariance of dimension {size:,}", duration(clock(singular(size))))
            for size in (300, 1000)
        ),
        ("The longest wait of a signal, during the second", duration(longest_deafness(singular(1000)))),
        ("`AliasTable` of 10^8 outcomes, built", duration(clock(partial(exactrand.AliasTable, rng.random(out=out))))),
    ]
    return table(
        "Memory, threads and latency", "Memory is the growth of the process's peak.", ["Measure", "Value"], rows
    )
