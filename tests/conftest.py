import pytest
from hypothesis import HealthCheck, settings

# The same examples on every run, and no verdict that depends on the clock.
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--one-slow-case", action="store_true", help="run one case of each test that has only slow ones")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if config.getoption("--one-slow-case"):
        config.option.markexpr = ""
        quick = [item for item in items if not item.get_closest_marker("slow")]
        firsts = {item.nodeid.partition("[")[0]: None for item in quick}
        for item in items:
            firsts.setdefault(item.nodeid.partition("[")[0], item)
        items[:] = [item for item in firsts.values() if item is not None]
