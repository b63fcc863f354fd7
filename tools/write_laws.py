"""Write the table of scipy's laws in docs/scipy.md from their declarations. Run it with the package installed."""

from pathlib import Path

from exactrand._api.stats.composed import COMPOSED
from exactrand._api.stats.univariate import SCIPYS
from exactrand._distributions.stats import LAWS

PAGE = Path(__file__).parents[1] / "docs" / "scipy.md"
MARK = "<!-- tools/write_laws.py writes all that follows. -->\n"


def row(name):
    law = LAWS.get(name) or COMPOSED.get(name)
    if law is None:
        return f"| `{name}` | | approximate: scipy's own, with a warning | |"
    limits = {}
    for shape in law.shapes:
        limits.setdefault(shape.requirement(), []).append(f"`{shape.name}`")
    shapes = "; ".join(f"{', '.join(names)} {needs}" for needs, names in limits.items())
    for power in 22, 31, 53, 63:
        shapes = shapes.replace(str(2**power), f"2^{power}")
    return f"| `{name}` | {shapes} | {law.construction} | {law.source} |"


def page():
    lines = ["| Law | Shapes | Construction | Source |", "| --- | --- | --- | --- |", *map(row, sorted(SCIPYS))]
    return PAGE.read_text("utf-8").partition(MARK)[0] + MARK + "\n" + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
