"""A stand-in has what the real class has."""

import importlib
import json
from types import SimpleNamespace

import pytest
from luma.core.interface.serial import noop

from luma_noritake.hosting.catalogue import PIXEL_DISPLAYS
from tests.hosting.programs import source

pytestmark = pytest.mark.usefixtures("virtual_clock")

#: These open a Raspberry Pi's DMA controller.
_NEEDS_A_PI = ("ws2812", "neopixel")


def _real_attributes():
    interface = SimpleNamespace(command=noop().command, data=noop().data, _bitmode=4)
    for package in ("oled", "lcd", "led_matrix"):
        module = importlib.import_module(f"luma.{package}.device")
        for name, kind in PIXEL_DISPLAYS[package].items():
            if kind.size and hasattr(module, name) and name not in _NEEDS_A_PI:
                more = {"exec_time": 0} if name == "ws0010" else {}
                device = getattr(module, name)(interface if more else noop(), gpio=noop(), **more)
                device.persist, device._serial_interface = True, noop()
                yield package, name, [each for each in dir(device) if each[0] != "_"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_no_public_attribute_of_an_installed_class_is_missing(either_way):
    either_way.write("real.json", json.dumps(list(_real_attributes())))
    output, _ = either_way.host(source("missing_attributes"))
    assert output == ["(0, 1, 2, 3)", "True"]


@pytest.mark.parametrize("early", ["import pygame", ""])
def test_an_emulator_program_may_poll_pygames_events(folder, early):
    pytest.importorskip("pygame")
    output, _ = folder.host(f"{early}\n{source('pygame_events')}")
    assert output[-2:] == ["1 False", "3 (384, 192)"]
    assert str(bool(early)) in output
