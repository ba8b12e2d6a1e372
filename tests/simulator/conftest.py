import pytest

from tests.simulator.bench import Bench


@pytest.fixture
def gu():
    """A GU128x64D in binary mode, of which the test must ask nothing undefined."""
    bench = Bench().send("1b 42")
    yield bench
    assert (bench.module.undefined, bench.module.overruns) == ([], 0)
