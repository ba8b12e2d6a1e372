import pytest

from luma_noritake.bench import pacing, scenes
from luma_noritake.cli import main
from luma_noritake.device import gw128x32c


def test_pacing_is_never_early_and_knows_the_limit():
    paced = pacing.pacing(gw128x32c, scenes.built_in((128, 32))["noise"][:1])
    assert paced.early == 0
    # Four bands, whose last bytes take 5 ms and whose others take 50 µs, and the latch.
    assert paced.limit == pytest.approx(4 * (133 * 50e-6 + 0.005) + 2 * 50e-6, rel=0.01)


def test_the_sign_needs_no_pacing_and_has_no_verification(capsys):
    assert main(["bench", "--pacing", "-d", "gu96x8m"]) == 0
    out = capsys.readouterr().out
    assert "has only a UART" in out
    assert out.count("0.00%") == 11
