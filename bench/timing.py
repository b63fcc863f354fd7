"""Paired timing, and tables in Markdown."""

import platform
import statistics
import time
from pathlib import Path
from typing import NamedTuple


class Pair(NamedTuple):
    """Median seconds a call, and the median of the ratios of neighbouring runs."""

    ours: float
    theirs: float
    speed_up: float


def clock(call, repeats=1):
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats


def paired(ours, theirs, seconds=0.6, least=5):
    """The two take turns, so that both meet the same noise. A short call is repeated to fill a millisecond."""
    calls = ours, theirs
    repeats = [max(1, int(1e-3 / clock(call))) if clock(call) < 0.1 else 1 for call in calls]
    rounds, start = [], time.perf_counter()
    while len(rounds) < least or time.perf_counter() - start < seconds:
        rounds.append([clock(call, count) for call, count in zip(calls, repeats, strict=True)])
    return Pair(*map(statistics.median, zip(*rounds, strict=True)), statistics.median(b / a for a, b in rounds))


def figure(x):
    return f"{float(f'{x:.3g}'):,.0f}" if x >= 100 else f"{x:#.3g}"


def duration(seconds):
    scale, unit = next(
        (s, u) for s, u in [(1, "s"), (1e-3, "ms"), (1e-6, "µs"), (1e-9, "ns")] if seconds >= s or u == "ns"
    )
    return f"{figure(seconds / scale)} {unit}"


def times(ratio):
    """A loss is in bold."""
    return f"{figure(ratio)}×" if ratio >= 1 else f"**{min(ratio, 0.99):.2g}×**"


def cells(pair, samples=1):
    return duration(pair.ours / samples), duration(pair.theirs / samples), times(pair.speed_up)


def table(title, remark, header, rows):
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows]]
    return f"### {title}\n\n{remark}\n\n" + "\n".join(lines) + "\n"


def processor():
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    family = [line for line in info.read_text().splitlines() if "cpu family" in line] if names else []
    suffix = f" (family {family[0].partition(':')[2].strip()})" if family else ""
    return names[0].partition(":")[2].strip() + suffix if names else platform.processor() or platform.machine()
