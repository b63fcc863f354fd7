"""The univariate laws of scipy.stats, under scipy's names. Nothing here imports scipy.

scipy's `pdf` or `pmf` says what each law is. In the formulas, U is uniform on (0, 1), E is exponential, Z is normal,
L is Laplace, C is Cauchy and G(a) is gamma. They are independent.
"""

from exactrand._distributions.stats import (
    angles,
    by_rejection,
    counts,
    from_exponentials,
    from_gammas,
    from_normals,
    from_uniforms,
    normal_extremes,
    stable,
)
from exactrand._distributions.stats.declaring import LAWS

__all__ = [
    "LAWS",
    "angles",
    "by_rejection",
    "counts",
    "from_exponentials",
    "from_gammas",
    "from_normals",
    "from_uniforms",
    "normal_extremes",
    "stable",
]
