"""Gives a stand-in the extra attributes and methods that programs use on luma's displays.

A stand-in is one of luma's display classes, changed to draw on the VFD. See displays.py.
"""

import importlib
import os
from contextlib import suppress
from typing import Any

from luma.core.framebuffer import full_frame
from luma.core.interface.serial import noop
from PIL import Image, ImageFont

from luma_noritake.hosting.catalogue import DisplaySpec
from luma_noritake.hosting.imports import after_import


def add_attributes(display: Any, name: str, kind: DisplaySpec, given: dict[str, Any]) -> None:
    """Add what luma's class ``name`` has. ``given`` holds the constructor's arguments."""
    takes = kind.positional.split()
    display.framebuffer, display._gpio = full_frame(), noop()
    if "framebuffer" in takes or name == "ws0010":
        _supply(display, "init_framebuffer", _do_nothing)
    if "h_offset" in takes:
        # The offsets correct for a panel's wiring to its controller, so they do not apply here.
        _supply(display, "apply_offsets", lambda box: box)
    if name == "st7789":
        _supply(display, "set_window", _do_nothing)
    if name == "max7219":
        reverse = "blocks_arranged_in_reverse_order"
        setattr(display, reverse, given.get(reverse, False))
    if "selected_font" in takes:
        display.device, display._undefined = display, given.get("undefined", "_")
        _supply(display, "get_font", lambda number: _rom_font(display._const, number))
        display.font = given.get("font") or _rom_font(display._const, given.get("selected_font", 0))
        display.text = ""
    if "transform" in takes:
        _add_to_emulator(display, name, given)


def _supply(display: Any, name: str, method: Any) -> None:
    """Add the method, unless luma's installed class or the program's subclass has it already."""
    if not hasattr(display, name):
        setattr(display, name, method)


def _do_nothing(*args: Any, **kwargs: Any) -> None:
    pass


def _rom_font(const: Any, number: int) -> Any:
    from luma.core.bitmap_font import embedded_fonts

    if hasattr(const, "FONTDATA"):
        return embedded_fonts(const.FONTDATA, selected_font=number)
    return ImageFont.load_default()


def _add_to_emulator(display: Any, name: str, given: dict[str, Any]) -> None:
    def to_surface(image: Image.Image, alpha: float = 1.0) -> Any:
        image = Image.blend(Image.new("RGB", image.size), image.convert("RGB"), alpha)
        surface = display._pygame.image.fromstring(image.tobytes(), image.size, "RGB")
        return display._transform(surface)

    display.scale = 1 if given.get("transform") == "none" else given.get("scale", 2)
    display._pygame = _Pygame()
    display._transform = lambda surface: display._pygame.transform.scale(
        surface, [side * display.scale for side in surface.get_size()]
    )
    _supply(display, "to_surface", to_surface)
    if name == "gifanim":
        display.write_animation = _do_nothing
    if name == "pygame":
        after_import("pygame", _start_events)


class _Pygame:
    """Imports pygame on first use. That is slow, and a program that only draws never needs it."""

    def __getattr__(self, name: str) -> Any:
        return getattr(importlib.import_module("pygame"), name)


def _start_events(pygame: Any) -> None:
    """Initialise pygame as luma's emulator does, since the program may poll pygame's events."""
    try:
        pygame.display.init()
    except pygame.error:
        # There is no desktop.
        os.environ["SDL_VIDEODRIVER"] = "dummy"
        pygame.display.init()
    with suppress(NotImplementedError):
        pygame.font.init()
