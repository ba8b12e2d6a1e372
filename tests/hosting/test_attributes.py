"""A stand-in has what the real class has."""

import importlib
import json
from types import SimpleNamespace

import pytest
from luma.core.interface.serial import noop

from luma_noritake.hosting.catalogue import PIXEL_DISPLAYS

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
    output, _ = either_way.host(
        """
        import importlib, json
        for package, name, attributes in json.load(open("real.json")):
            device = getattr(importlib.import_module(f"luma.{package}.device"), name)()
            print(*[f"{name}.{each}" for each in attributes if not hasattr(device, each)], end="")

        from luma.lcd.device import st7735
        from luma.led_matrix.device import max7219
        print(st7735(h_offset=1).apply_offsets((0, 1, 2, 3)))
        print(max7219(blocks_arranged_in_reverse_order=True).blocks_arranged_in_reverse_order)
        """
    )
    assert output == ["(0, 1, 2, 3)", "True"]


@pytest.mark.parametrize("early", ["import pygame", ""])
def test_an_emulator_program_may_poll_pygames_events(folder, early):
    pytest.importorskip("pygame")
    output, _ = folder.host(
        f"""
        import os
        os.environ["SDL_VIDEODRIVER"] = "none-such"
        {early}
        from luma.emulator.device import pygame as window
        from PIL import Image

        device = window(scale=3)
        box(device)
        assert ("pygame" in sys.modules) == {bool(early)}
        device._pygame.event.get()
        import pygame
        pygame.event.post(pygame.event.Event(pygame.QUIT))
        print(len(pygame.event.get(pygame.QUIT)), pygame.key.get_pressed()[pygame.K_UP])
        print(device.scale, device.to_surface(Image.new("1", device.size)).get_size())
        """
    )
    assert output[-2:] == ["1 False", "3 (384, 192)"]
