"""The speed-up of each distribution, as a bar chart."""

import numpy as np
from against_numpy import DISTRIBUTIONS, measure, split
from matplotlib.figure import Figure


def draw(path, subtitle):
    calls = sorted(split(DISTRIBUTIONS), key=lambda call: measure(call).speed_up)
    ratios = np.array([measure(call).speed_up for call in calls])
    figure = Figure(figsize=(9, 9.5), layout="constrained")
    axes = figure.subplots()
    axes.barh(calls, ratios - 1, left=1, color=np.where(ratios >= 1, "#2b7bba", "#d9531e"))
    for place, ratio in enumerate(ratios):
        label = f" {ratio:.0f}× " if ratio >= 10 else f" {ratio:.2f}× "
        axes.text(ratio, place, label, va="center", ha="left" if ratio >= 1 else "right", fontsize=8)
    ticks = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64]
    axes.set(xscale="log", xlabel="speed-up over numpy (left of 1× is slower)", ylim=(-0.7, len(calls) - 0.3))
    axes.set_xticks(ticks, [f"{tick:g}×" for tick in ticks])
    axes.set_xlim(min(0.3, ratios.min() / 1.7), ratios.max() * 1.5)
    axes.minorticks_off()
    axes.axvline(1, color="black", linewidth=0.8)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(axis="y", labelsize=9, length=0)
    figure.suptitle(f"exactrand against numpy, 10⁶ samples on PCG64\n{subtitle}", fontsize=10)
    figure.savefig(path, dpi=100)
