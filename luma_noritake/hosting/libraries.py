"""Patches a display or bus library other than luma's when the program imports it.

The import of a display library that we cannot stand in for gets a warning instead.
"""

import atexit
import functools
import importlib
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from luma_noritake.hosting.host import SERVED, Host
from luma_noritake.hosting.imports import (
    after_import,
    around_import,
    on_import_attempt,
    supply_if_absent,
)
from luma_noritake.hosting.patches import patching

#: Each module to patch, with the module under `hosting` and the function that patch it.
_CHANGES = {
    "smbus2": ("chip.i2c", "change_smbus"),
    "adafruit_ssd1306": ("adafruit.circuitpython", "change_library"),
    "adafruit_extended_bus": ("adafruit.blinka", "change_extended_bus"),
    "busio": ("adafruit.blinka", "change_busio"),
    "digitalio": ("adafruit.blinka", "change_digitalio"),
    "Adafruit_SSD1306.SSD1306": ("adafruit.legacy", "change_library"),
    "Adafruit_GPIO.GPIO": ("adafruit.legacy", "change_gpio"),
    "Adafruit_GPIO.SPI": ("adafruit.legacy", "change_spi"),
}
#: Well-known libraries for displays that we cannot stand in for.
_UNSERVED = {
    "adafruit_character_lcd", "adafruit_displayio_sh1107", "adafruit_epd", "adafruit_ht16k33",
    "adafruit_ili9341", "adafruit_max7219", "adafruit_pcd8544", "adafruit_rgb_display",
    "adafruit_sharpmemorydisplay", "adafruit_ssd1322", "adafruit_ssd1325", "adafruit_ssd1327",
    "adafruit_ssd1331", "adafruit_ssd1351", "adafruit_st7565", "adafruit_st7735",
    "adafruit_st7735r", "adafruit_st7789", "Adafruit_CharLCD", "Adafruit_ILI9341",
    "Adafruit_LED_Backpack", "Adafruit_Nokia_LCD", "displayhatmini", "gaugette.ssd1306", "gfxhat",
    "I2C_LCD_driver", "inky", "qwiic_micro_oled", "qwiic_oled", "rgbmatrix", "rpi_lcd", "RPLCD",
    "scrollphathd", "ST7735", "st7735", "ST7789", "st7789", "tm1637", "waveshare_epd",
    "waveshare_OLED",
}  # fmt: skip


def watch_imports(host: Host) -> None:
    for name in _CHANGES:
        after_import(name, functools.partial(_change, host, name))
    supply_if_absent("smbus")
    for name, load in (("board", _load_board), ("smbus", functools.partial(_load_smbus, host))):
        around_import(name, load)
        if name in sys.modules:
            load(sys.modules[name], lambda: None)
    on_import_attempt("spidev", lambda: atexit.register(_explain_spidev, host))
    for name in sorted(_UNSERVED):
        on_import_attempt(name, functools.partial(_warn_of_unserved, host, name))


def _ours(file: str) -> Any:
    """Import a module under `hosting` only now, since most programs never need it."""
    return importlib.import_module(f"luma_noritake.hosting.{file}")


def _change(host: Host, name: str, module: ModuleType) -> None:
    file, function = _CHANGES[name]
    # If Blinka is not loaded, a module named busio or digitalio belongs to the program.
    if file != "adafruit.blinka" or "adafruit_blinka" in sys.modules:
        with patching(name.partition(".")[0]):
            getattr(_ours(file), function)(host, module)


def _load_smbus(host: Host, module: Any, run_module: Callable[[], None]) -> None:
    """Patch an ``smbus`` that is written in Python. Replace one that is absent or written in C."""
    file = vars(module).get("__file__") or ""
    if file:
        run_module()
    with patching("smbus"):
        if file.endswith(".py"):
            _ours("chip.i2c").change_smbus(host, module)
        else:
            _ours("chip.i2c").supply_smbus(module)


def _explain_spidev(host: Host) -> None:
    """Say that drivers on spidev are not served, if the program has ended without a display.

    The import alone proves nothing, since spidev may be for a sensor.
    """
    if host.showed_nothing and host.failure is None:
        host.tell_once(
            "The program uses spidev and opened no display. A VFD cannot stand in for a driver of "
            "the program's own on SPI, so choose I2C in its settings if it has that choice."
        )


def _load_board(module: ModuleType, run_module: Callable[[], None]) -> None:
    """Import Blinka's ``board``, and give it a Raspberry Pi's pins if this computer has none."""
    try:
        run_module()
    except NotImplementedError:
        # Blinka's `board` raises this on a Mac or on Windows. On a Linux PC it loads with no pins.
        if not _lacks_pins(module):
            raise
    if _lacks_pins(module):
        _ours("adafruit.blinka").supply_board(module)


def _lacks_pins(board: ModuleType) -> bool:
    # `ap_board` tells Blinka's module from a program's own board.py, such as a game's.
    return "ap_board" in vars(board) and not _ours("adafruit.blinka").has_board()


def _warn_of_unserved(host: Host, name: str) -> None:
    host.warn_once(
        f"The program imports {name}, and what it draws with that is not shown. "
        f"A VFD can stand in only for {SERVED}."
    )
