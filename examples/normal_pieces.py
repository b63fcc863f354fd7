"""Draw the normal density as the uniform pieces that Karney's algorithm returns. It needs matplotlib.

python examples/normal_pieces.py docs/normal-pieces.png [samples]
"""

import sys
from collections import Counter

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

import exactrand

COUNT, MOST_DIGITS = int(sys.argv[2]) if sys.argv[2:] else 400_000, 7

coins = exactrand.Coins(1)
pieces = Counter(coins.normal().bounds() for _ in range(COUNT))

# Stack the widest pieces first. A piece's area is the share of samples that ended with just those bounds.
edges = np.linspace(-4, 4, 8 * 2**MOST_DIGITS + 1)
figure, floor = Figure(figsize=(9, 4), layout="constrained"), np.zeros(len(edges) - 1)
axes = figure.subplots()
for (low, high), count in sorted(pieces.items(), key=lambda item: item[0][0] - item[0][1]):
    width = float(high - low)
    digits, inside = round(-np.log2(width)), (float(low) <= edges[:-1]) & (edges[:-1] < float(high))
    if digits <= MOST_DIGITS and inside.any():
        style = {
            "color": colormaps["viridis"](digits / MOST_DIGITS),
            "edgecolor": "white",
            "linewidth": 0.5 * (digits < 5),
        }
        label = f"{digits}" if low == 0 else None
        axes.bar(float(low), count / COUNT / width, width, floor[inside][0], align="edge", label=label, **style)
        floor[inside] += count / COUNT / width
axes.plot(edges, np.exp(-(edges**2) / 2) / np.sqrt(2 * np.pi), "black", linewidth=1)
axes.set(xlim=(-3.5, 3.5), ylim=(0, 0.42), xlabel="x", ylabel="density")
axes.set_title("Karney's normal ends with a uniform piece; the unread bits say where in it")
axes.legend(title="bits of the fraction drawn", ncols=2, frameon=False, loc="upper left")
figure.savefig(sys.argv[1] if sys.argv[1:] else "normal-pieces.png", dpi=100)
print(f"{COUNT:,} samples ended in {len(pieces):,} different pieces")
