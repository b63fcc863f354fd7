import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAYERS = re.findall(r"^\| `(_\w+)` \|", (ROOT / "docs" / "architecture.md").read_text("utf-8"), re.M)


def test_the_docs_list_every_layer():
    assert sorted(LAYERS) == sorted(path.parent.name for path in (ROOT / "exactrand").glob("*/__init__.py"))


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    text = "".join(path.read_text("utf-8") for path in (ROOT / "exactrand" / layer).glob("*.p[xy]*"))
    assert set(re.findall(r"from exactrand\.(\w+)", text)) <= set(LAYERS[: LAYERS.index(layer) + 1])
