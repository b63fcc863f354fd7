"""Draw docs/density-boxes.png. The boxes are the sampler's own, stopped early so that they can be seen."""

from fractions import Fraction
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from exactrand._distributions.densities import graph_of
from exactrand._engines.density import boxes
from exactrand._engines.density.curve import Curve


def pdf(x):
    return x**3 / np.expm1(x) + 0.9 * np.exp(-(((x - 7.3) / 0.12) ** 2))


boxes.DOUBT_BITS = boxes.LINE_BITS = 8
boxes.MOST_QUICK_SHIFT = boxes.BINADE_SHIFT
support = Fraction(1, 16), Fraction(12)
with np.errstate(all="ignore"):
    cover = boxes.cover(Curve(graph_of(pdf, {}), support), tuple(map(boxes.index_under, support)))
lows, highs = (ends.view(float) for ends in cover.ends())
least, most = (boxes.relative(*masses, 0) / (highs - lows) for masses in (cover.least, cover.most))

figure = Figure(figsize=(8, 3.4), layout="constrained")
axes = figure.subplots()
style = {"width": highs - lows, "align": "edge", "edgecolor": "white", "linewidth": 0.3}
axes.bar(lows, most, color="#f2b48a", label="upper boxes: a point here is tested", **style)
axes.bar(lows, least, color="#8fb8dc", label="lower boxes: a point here is kept at once", **style)
x = np.linspace(2**-4, 12, 2000)
axes.plot(x, pdf(x), color="black", linewidth=1, label="the density")
axes.set(
    xlabel="x", xlim=(0, 12), ylim=(0, 2.1), title=f"After {len(lows)} boxes; the sampler goes on to a few thousand"
)
axes.legend(frameon=False, loc="upper right")
axes.spines[["top", "right"]].set_visible(False)
figure.savefig(Path(__file__).parents[1] / "docs" / "density-boxes.png", dpi=100)
