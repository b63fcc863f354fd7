import pytest
import scipy.stats

import exactrand


@pytest.fixture(params=["imported", "installed"])
def stats(request):
    if request.param == "installed":
        exactrand.install()
    yield exactrand.stats if request.param == "imported" else scipy.stats
    exactrand.uninstall()
