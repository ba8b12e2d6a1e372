"""A library that has changed costs the user one feature, and the program goes on."""

import re
from types import SimpleNamespace

import pytest

from luma_noritake.hosting.patches import PATCHES, patching, require
from tests.cli.forking import ROOT


def test_a_name_that_has_gone_stops_the_patch_with_one_warning(caplog):
    library = SimpleNamespace(Device=SimpleNamespace(_kept=1))
    with patching("gpiozero"):
        require(library, "Device._kept", "Device._gone")
        library.Device._kept = 2
    assert library.Device._kept == 1
    [warning] = caplog.messages
    assert re.search("version of gpiozero .*_gone.* so --button", warning)


def test_another_fault_is_not_hidden():
    with pytest.raises(ValueError, match="ours"), patching("gpiozero"):
        raise ValueError("ours")


def test_every_patch_that_is_made_is_listed():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "luma_noritake").rglob("*.py"))
    assert set(re.findall(r'patching\("([\w.]+)"\)', source)) <= PATCHES.keys()


def test_a_program_still_draws_with_luma_if_another_library_has_changed(folder):
    folder.write("site/adafruit_ssd1306.py", "")
    output, errors = folder.host("import adafruit_ssd1306\nbox(ssd1306(i2c()))\nprint(glass()[0])")
    assert output == ["(0, 0, 4, 2)"]
    assert "This version of adafruit_ssd1306" in errors[0]
