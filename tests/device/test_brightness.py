from functools import partial

import pytest

from luma_noritake.cmdline import get_device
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
