"""Gappa proves the budgets of the fused tier's exp and log, with a fused multiply-add and without."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from flint import arb, ctx

HERE = Path(__file__).parent
PACKAGE = HERE.parents[1] / "exactrand"
SOURCES = [PACKAGE / "_engines/formula/fused/functions.pxd", PACKAGE / "_arithmetic/fast/constants.pxd"]
CONSTANTS = dict(re.findall(r'const double (\w*LN2\w*) "(\S+)"', "".join(path.read_text() for path in SOURCES)))

NEEDS_GAPPA = pytest.mark.skipif(shutil.which("gappa") is None, reason="needs gappa")


def is_proved(script, has_fma):
    """`mul` rounds the product in a multiply-add, and `mul_twice` is the extra rounding of `product_less`."""
    product = "float<400, ne>" if has_fma else "float<ieee_64, ne>"
    head = f"@rnd = float<ieee_64, ne>; @mul = {product}; @mul_twice = {product};\n"
    text = re.sub(r"\b\w*LN2\w*", lambda name: CONSTANTS[name[0]], script)
    return subprocess.run(["gappa"], input=head + text, text=True, capture_output=True).returncode == 0


@NEEDS_GAPPA
@pytest.mark.parametrize("has_fma", [True, False])
@pytest.mark.parametrize("name", ["exp_pair", "log_pair", "plain_exp", "plain_log"])
def test_gappa_proves_the_budget(name, has_fma):
    assert is_proved((HERE / "proofs" / f"{name}.gappa").read_text(), has_fma)


@NEEDS_GAPPA
def test_gappa_does_not_prove_a_budget_that_is_too_small():
    assert not is_proved((HERE / "proofs" / "exp_pair.gappa").read_text().replace("8b-73", "1b-75"), True)


def test_the_constants_are_as_the_proofs_assume():
    high, low = (float.fromhex(CONSTANTS[name]) for name in ("LN2_HIGH", "LN2_LOW"))
    with ctx.workprec(200):
        assert abs(arb(2).log() - high - low) < 2.0**-86
    assert (high * 2**32).is_integer()
