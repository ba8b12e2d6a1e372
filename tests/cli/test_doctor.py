import pytest

from luma_noritake import models
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import on, run
from tests.support import lit


@pytest.mark.parametrize(
    ("model", "menu", "config", "report"),
    [
        (
            models.GU128X64D,
            {"baudrate": 57600, "buffered": True},
            ["--baudrate=57600", "--buffered"],
            "datasheet lists it",
        ),
        (models.GU128X18F, {"baudrate": 9600, "firmware": 2}, ["--baudrate=9600"], "firmware 3"),
        (models.GW128X32C, {"baudrate": 9600}, ["--baudrate=9600"], "it answers"),
        (models.GU96X8M, {}, ["--display=gu96x8m"], "never answers"),
    ],
    ids=["gu", "old gu", "gw", "sign"],
)
def test_doctor_finds_the_settings_and_its_config_works(model, menu, config, report, tmp_path):
    with PtyServer(model, **menu) as server:
        result = run("doctor", *on(server))
        assert report in result.stderr
        assert set(config) <= set(result.stdout.splitlines())
        assert {(0, 0), (model.width - 1, model.height - 1)} <= lit(server.image)
        (tmp_path / "vfd.conf").write_text(result.stdout)
        run("text", "I", "--config", tmp_path / "vfd.conf")
        assert server.image.getbbox() == (1, 0, 4, 7)
        assert server.eeprom_writes == 0


def test_doctor_knows_packet_mode():
    with PtyServer(models.GU128X64D, packets=True) as server:
        assert "--packets" in run("doctor", "--packets", *on(server)).stdout


def test_no_picture_is_sent_at_a_rate_that_nothing_confirmed():
    with PtyServer(models.GW128X32C, answers=False) as server:
        assert "--baudrate 19200" in run("doctor", *on(server), status=1).stderr
        assert set(server.received) <= set(b"\x1c\x1b\x52")
