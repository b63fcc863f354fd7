"""Two bar charts: the speed-up of each law over numpy, and the time of three libraries on the laws that all have."""

from importlib.util import find_spec

import numpy as np
from against_numpy import DISTRIBUTIONS, N, measure, split
from matplotlib.figure import Figure
from peers import RANDOMPACK, against_randompack

BLUE, ORANGE, GREY = "#2b7bba", "#d9531e", "#a5a5a5"


def draw_speed_ups(axes):
    calls = sorted(split(DISTRIBUTIONS), key=lambda call: measure(call).speed_up)
    ratios = np.array([measure(call).speed_up for call in calls])
    names = [call.partition("(")[0] for call in calls]
    axes.barh(names, ratios - 1, left=1, color=np.where(ratios >= 1, BLUE, ORANGE))
    for place, ratio in enumerate(ratios):
        axes.text(max(ratio, 1), place, f" {ratio:.{0 if ratio >= 10 else 2}f}×", va="center", fontsize=8)
    ticks = [0.5, 1, 2, 4, 8, 16, 32, 64]
    axes.set(xscale="log", xlabel="speed-up over numpy, both on PCG64", ylim=(-0.7, len(calls) - 0.3))
    axes.set_xticks(ticks, [f"{tick:g}×" for tick in ticks])
    axes.set_xlim(min(0.7, ratios.min() / 1.2), ratios.max() * 1.8)
    axes.minorticks_off()
    axes.axvline(1, color="black", linewidth=0.8)


def draw_times(axes):
    calls = list(RANDOMPACK)[::-1]
    bars = {
        "exactrand on SFC64x8 (exact)": (BLUE, [against_randompack(call).ours for call in calls]),
        "randompack (approximate)": ("#e0a030", [against_randompack(call).theirs for call in calls]),
        "numpy on PCG64 (approximate)": (GREY, [measure(call).theirs for call in calls]),
    }
    for i, (label, (color, seconds)) in enumerate(bars.items()):
        drawn = axes.barh(
            np.arange(len(calls)) + 0.27 * (1 - i), np.array(seconds) * 1e9 / N, 0.27, color=color, label=label
        )
        axes.bar_label(drawn, fmt=" %.1f", fontsize=7)
    axes.set_yticks(range(len(calls)), calls)
    axes.set(xlabel="nanoseconds a sample (shorter is faster)", ylim=(-0.6, len(calls) - 0.4))
    axes.legend(frameon=False, loc="upper right", fontsize=9)


def draw(path, subtitle):
    figure = Figure(figsize=(12, 8.5), layout="constrained")
    parts = [draw_speed_ups, draw_times] if find_spec("randompack") else [draw_speed_ups]
    for part, axes in zip(parts, figure.subplots(1, len(parts), squeeze=False)[0], strict=True):
        part(axes)
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(axis="y", labelsize=9, length=0)
    figure.suptitle(f"Calls of 10⁶ samples\n{subtitle}", fontsize=10)
    figure.savefig(path, dpi=90)
