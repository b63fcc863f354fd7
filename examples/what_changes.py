"""Three things that exactness changes, in figures and in a picture. It needs matplotlib.

python examples/what_changes.py docs/what-changes.png
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import exactrand

N = 10**6
generators = {"numpy": np.random.default_rng(1), "exactrand": exactrand.default_rng(1)}

# A title, the labels of its bars, the shares to draw, and their true values.
PANELS = [
    (
        "Poisson at 1e16: remainder mod 8",
        range(8),
        lambda rng: np.bincount(rng.poisson(1e16, N) % 8, minlength=8) / N,
        [1 / 8] * 8,
    ),
    (
        "Laplace: not a multiple of 2^-53",
        ["loc = 0", "loc = 1"],
        lambda rng: np.array([(rng.laplace(loc, 1, N) * 2.0**53 % 1 != 0).mean() for loc in (0, 1)]),
        [0.271794, 0.126763],
    ),
    (
        "Dirichlet([0.01] * 3): zeros",
        ["first", "second", "third"],
        lambda rng: (rng.dirichlet([0.01] * 3, N) == 0).mean(axis=0),
        [0.000387236] * 3,
    ),
]

figure = Figure(figsize=(11, 3.6), layout="constrained")
for axes, (title, labels, measure, truth) in zip(figure.subplots(1, 3), PANELS, strict=True):
    places = np.arange(len(labels))
    print(title)
    for (name, rng), shift, colour in zip(generators.items(), (-0.2, 0.2), ("#d9531e", "#2b7bba"), strict=True):
        shares = measure(rng)
        print(f"  {name:10}", *(f"{share:7.2%}" for share in shares))
        bars = axes.bar(places + shift, 100 * shares, 0.4, label=name, color=colour)
        if len(labels) < 8:
            axes.bar_label(bars, fmt="%.2f", padding=2, fontsize=8)
    axes.hlines(100 * np.array(truth), places - 0.45, places + 0.45, "black", linewidth=1, label="true")
    axes.set(title=title, xticks=places, xticklabels=labels, ylabel="% of samples")
    axes.margins(y=0.1)
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
figure.savefig(sys.argv[1] if sys.argv[1:] else "what-changes.png", dpi=100)
