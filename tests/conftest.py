import os
import random
import time

import pytest
import sage.all  # noqa: F401 (a Sage submodule cannot be the first import)


def pytest_runtest_setup(item):
    """Let .ci/run end in time on a slow machine. The sweeps of support/ run however late it is."""
    is_late = time.time() > float(os.environ.get("LONG_TESTS_UNTIL", "inf"))
    if is_late and item.get_closest_marker("long") and not item.nodeid.startswith("tests/support/"):
        pytest.skip("it is later than LONG_TESTS_UNTIL")


@pytest.fixture
def rng(request):
    """Random numbers that are the same in every run of a test."""
    return random.Random(request.node.name)


class Cold:
    """All that the package remembers between calls."""

    def clear(self):
        from sage_dyons.support.limits.cache import cache
        from sage_dyons.support.limits.ledger import ledger

        cache.clear()
        ledger.clear()


@pytest.fixture
def cold():
    (memory := Cold()).clear()
    return memory


@pytest.fixture(autouse=True)
def forget_planted_faults(request):
    """A value that a patched function gave must not reach another test through the cache."""
    from sage_dyons.checks.returned import returned

    cache = request.getfixturevalue("cold") if "monkeypatch" in request.fixturenames else None
    yield
    if cache:
        cache.clear()
        returned.cache_clear()
