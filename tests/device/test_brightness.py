from functools import partial

import pytest

from luma_noritake.cmdline import get_device
from luma_noritake.device import gu128x64d
from luma_noritake.device.controls import Controls
from luma_noritake.options import factory


@pytest.mark.parametrize(
    ("display", "percent", "level"),
    [
        ("gu128x64d", "0", 1),
        ("gu128x64d", "100", 7),
        ("gu140x32f-7003b", "50%", 4),
        ("gu140x32f-7003b", "12.5", 1),
    ],
)
def test_it_wins_over_contrast_and_reset(display, percent, level, tmp_path, monkeypatch):
    monkeypatch.setattr(factory, "open_interface", partial(factory.open_interface, realtime=False))
    options = ["--display", display, "--brightness", percent, "--output", str(tmp_path / "x.png")]
    with get_device(options) as device:
        module = device._serial_interface
        levels = [module.brightness]
        for change in (lambda: device.contrast(0), lambda: device.contrast(255), device.reset):
            change()
            levels.append(module.brightness)
    assert levels == [level] * 4


@pytest.mark.parametrize("percent", [-1, 101, float("nan"), "dim"])
def test_what_is_no_percentage_is_refused_as_an_option(percent, capsys):
    with pytest.raises(SystemExit):
        get_device([f"--brightness={percent}"])
    assert "Give 0 to 100" in capsys.readouterr().err


@pytest.mark.parametrize(("level", "expected"), [(255, 2), (1, 2), (0, 0)])
def test_a_fade_goes_to_it_or_to_darkness(level, expected, start):
    device, simulator = start(gu128x64d, brightness=25)
    device.fade(level, "fastest")
    simulator.advance(10)
    assert simulator.brightness == expected
    device.repaint()
    assert simulator.brightness == expected


def test_it_wins_over_macros(start):
    device, simulator = start(gu128x64d, brightness=25)
    with device.macros.record(1):
        device.fade(255, "fastest")
    # Full brightness, in a macro that another program stored.
    simulator.module().eeprom.macros[2] = b"\x1b\xff"
    for number in (1, 2):
        device.macros.run(number)
        simulator.advance(10)
        assert simulator.brightness == 2


def test_it_wins_over_a_reset_of_a_frozen_device(start):
    device, simulator = start(gu128x64d, brightness=25)
    Controls(device).freeze()
    device.reset()
    assert simulator.brightness == 2
