import pytest

from luma_noritake.cli import main
from luma_noritake.cli.bench import pacing, scenes
from luma_noritake.device import gu128x64d, gw128x32c
from luma_noritake.models import Bus


def paced(kind, wiring):
    frames = scenes.built_in(kind.model.size)["noise"][:1]
    return pacing.pacing(kind, frames, wiring, realtime=False)


def test_the_limit_is_the_datasheets():
    # Four bands, whose last bytes take 5 ms and whose others take 50 µs, and the latch. On SPI each
    # byte also takes 80 µs to clock, and 10 µs more before it.
    busy = 4 * (133 * 50e-6 + 0.005) + 2 * 50e-6
    limit = paced(gw128x32c, pacing.Wiring(Bus.SPI, 19200)).limit
    assert limit == pytest.approx(busy + 538 * 90e-6, rel=0.01)


@pytest.mark.parametrize("wiring", [*pacing.wirings(gu128x64d.model)], ids=str)
def test_every_bus_is_counted_and_never_early(wiring):
    result = paced(gu128x64d, wiring)
    assert result.early == 0
    in_runs = wiring.bus is Bus.UART or (wiring.bus is Bus.SPI and wiring.runs)
    assert 10 <= result.calls <= 48 if in_runs else result.calls > 1024


def test_the_sign_has_one_bus_and_no_verification(capsys):
    assert main(["bench", "--pacing", "-d", "gu96x8m"]) == 0
    out = capsys.readouterr().out
    assert "UART 9600" in out
    assert "Kernel calls" in out
    assert out.count("0.00%") == 11
