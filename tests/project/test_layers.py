"""The layout that docs/architecture.md describes."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "exactrand"
ARCHITECTURE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
LAYERS = re.findall(r"^\| `(_\w+)` \|", ARCHITECTURE, re.M)
FOLDERS = sorted(path.parent for path in PACKAGE.glob("*/**/__init__.py"))
ENGINES = [folder for folder in FOLDERS if folder.parent.name == "_engines" and folder.name != "simd"]
MOST_MODULES = 12


def sources(folder, pattern="*"):
    return [path for path in folder.glob(pattern) if path.suffix in (".py", ".pyi", ".pyx", ".pxd", ".pxi", ".h")]


def layers_used(text):
    """By import, by cimport, or as a C header."""
    imported = re.findall(r"^\s*(?:from|import|cimport) exactrand\.(\w+)", text, re.M)
    return {*imported, *re.findall(r'(?:extern from|#include) "(_\w+)/', text)}


def test_each_kind_of_use_is_seen():
    text = 'from exactrand._a.b cimport c\n  import exactrand._d\ncimport exactrand._e.f\ncdef extern from "_g/h.h":'
    assert layers_used(text) == {"_a", "_d", "_e", "_g"}


def test_the_docs_list_every_layer_and_engine():
    assert sorted(LAYERS) == [folder.name for folder in FOLDERS if folder.parent == PACKAGE]
    assert all(f"| `{engine.name}` |" in ARCHITECTURE for engine in ENGINES)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    text = "".join(path.read_text("utf-8") for path in sources(PACKAGE / layer, "**/*"))
    assert layers_used(text) <= set(LAYERS[: LAYERS.index(layer) + 1])


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_folder_is_small_and_says_its_job(folder):
    assert len({path.stem for path in sources(folder)} - {"__init__"}) <= MOST_MODULES
    assert (folder / "__init__.py").read_text("utf-8").startswith('"""')
    assert (folder / "meson.build").exists()


@pytest.mark.parametrize("engine", ENGINES, ids=lambda folder: folder.name)
def test_an_engine_has_a_definition_and_an_audit(engine):
    assert (engine / "definition.py").exists() or engine.name in ("integers", "single")  # numpy's; and all others'
    assert (ROOT / "tests" / "engines" / f"test_{engine.name}.py").exists()
