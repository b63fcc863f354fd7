"""The examples in docstrings, the README, docs/ and examples/ all run."""

import doctest
import inspect
import re
import runpy
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import exactrand
import exactrand.dask
import exactrand.finite
from support.fit import LEVEL

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def is_ours(member):
    return str(getattr(getattr(member, "__objclass__", member), "__module__", "")).startswith("exactrand")


def public_names():
    found = {}
    for module in exactrand, exactrand.finite, exactrand.dask, exactrand.threaded:
        for name in module.__all__:
            thing = found[f"{module.__name__}.{name}"] = getattr(module, name)
            for key, member in inspect.getmembers(thing, inspect.isroutine) if module is exactrand else ():
                if key[0] != "_" and is_ours(member) and name != "RandomState":  # its docstrings refer to others
                    found[f"{name}.{key}"] = member
    return found


def assert_examples_pass(text, name, names):
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed


@pytest.mark.parametrize("name", public_names())
def test_docstring(name):
    text = inspect.getdoc(public_names()[name])
    assert "\nExamples\n--------\n>>> " in text
    assert_examples_pass(text, name, {"exactrand": exactrand, "np": np, "Fraction": Fraction})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    text = page.read_text(encoding="utf-8")
    blocks = re.findall(r"```(?:python|pycon)\n(.*?)```", text, re.S)
    blocks = [x for x in blocks if x not in (ROOT / "examples" / "curve_fit.py").read_text("utf-8")]  # it has a test
    assert all(block.startswith(">>> ") for block in blocks)
    assert_examples_pass("\n".join(blocks), page.name, {})
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize(
    ("script", "arguments", "printed"),
    [
        ("quickstart.py", [], "odd"),
        ("gibbs.py", [], "and of beta: 2."),
        ("noisy_counts.py", [], "released"),
        ("exponential_mechanism.py", [], "the price: 5\nand from a die: 5"),
        ("random_trees.py", [], "by_boltzmann: ("),
        ("ten_billion_normals.py", ["1e6"], "variance"),
        ("what_changes.py", ["picture.png"], "Dirichlet"),
        ("normal_pieces.py", ["picture.png", "2000"], "pieces"),
    ],
)
def test_example(script, arguments, printed, tmp_path):
    command = [sys.executable, ROOT / "examples" / script, *arguments]
    assert printed in subprocess.check_output(command, cwd=tmp_path, text=True)


def test_the_readmes_script_gets_the_error_bar_of_least_squares():
    script = ROOT / "examples" / "curve_fit.py"
    assert script.read_text("utf-8").partition("\n\n")[2] in PAGES[0].read_text("utf-8")
    printed = subprocess.check_output([sys.executable, "-P", "-m", "exactrand", script], text=True)
    assert float(printed) == pytest.approx(0.1 * (9 / 4 / 100) ** 0.5, rel=0.2)


def test_the_cases_that_matter_come_out_true_and_the_manual_lists_them():
    example = runpy.run_path(ROOT / "examples" / "does_it_matter.py")
    page = (ROOT / "docs" / "does-it-matter.md").read_text("utf-8")
    for words, _, ours, true in example["compared"](example["WRONG"] + example["RIGHT"]):
        assert ours == pytest.approx(true, rel=0.1 if "infinite" in words else 0.02, abs=0)
        assert f"| {words} |" in page


def test_the_source_folder_says_what_to_do():
    done = subprocess.run([sys.executable, "-S", "-c", "import exactrand"], cwd=ROOT, capture_output=True, text=True)
    assert "pip install ." in done.stderr


@pytest.mark.parametrize("method", ["by_recursion", "by_boltzmann"])
def test_every_small_tree_comes_equally_often(method):
    draw, coins = runpy.run_path(ROOT / "examples" / "random_trees.py")[method], exactrand.Coins(1)
    counts = Counter(draw(coins, 5) for _ in range(420))
    assert len(counts) == 14
    assert stats.chisquare(list(counts.values())).pvalue > LEVEL


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"^   (exactrand\S+)", (ROOT / "docs" / "api.md").read_text("utf-8"), re.M)
    assert set(listed) == {name for name in public_names() if name.startswith("exactrand.")} - {
        "exactrand.finite.AliasTable"
    }


def test_the_table_of_scipys_laws_is_current():
    assert runpy.run_path(ROOT / "tools" / "write_laws.py")["page"]() == (ROOT / "docs" / "scipy.md").read_text("utf-8")
