import pytest
import serial

from luma_noritake import models
from luma_noritake.device import gu128x64d, gw128x32c
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface import simulated
from luma_noritake.simulator.pty_server import PtyServer
from tests.support import eventually


def test_a_quirk_that_does_not_exist_or_does_not_fit_is_refused_with_the_choices():
    with pytest.raises(ArgumentError, match=r"no quirk 'slow'.*half-speed"):
        simulated(quirks="slow")
    with pytest.raises(UnsupportedError, match=r"cannot have the quirk no-irq.*bottom-origin"):
        gw128x32c(simulated(quirks=["no-irq"]))
    gu128x64d(simulated(quirks="no-irq")).cleanup()


@pytest.mark.parametrize("quirks", [(), ("half-speed",)])
def test_behind_a_pty_only_a_slow_module_loses_a_run_of_bytes(quirks):
    with (
        PtyServer(models.GU128X64D, baudrate=76800, quirks=quirks) as server,
        serial.Serial(server.port, 76800) as port,
    ):
        port.write(b"\x10\x00\x00\x18\x80" + b"\xff" * 128)
        eventually(lambda: len(server.received) == 133)
        assert bool(server.overruns) == bool(quirks)
