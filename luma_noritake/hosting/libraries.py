"""What happens when a program imports a display library other than luma."""

import functools
import importlib
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from luma_noritake.hosting.host import SERVED, Host
from luma_noritake.hosting.imports import after_import, around_import, on_import_attempt
from luma_noritake.hosting.patches import patching

#: Each module of Adafruit's, and the file and the function in `adafruit/` that change it.
_CHANGES = {
    "adafruit_ssd1306": ("circuitpython", "change_library"),
    "adafruit_extended_bus": ("blinka", "change_extended_bus"),
    "busio": ("blinka", "change_busio"),
    "digitalio": ("blinka", "change_digitalio"),
    "Adafruit_SSD1306.SSD1306": ("legacy", "change_library"),
    "Adafruit_GPIO.GPIO": ("legacy", "change_gpio"),
    "Adafruit_GPIO.SPI": ("legacy", "change_spi"),
}
_UNSERVED = {
    "adafruit_character_lcd", "adafruit_displayio_sh1106", "adafruit_displayio_sh1107",
    "adafruit_displayio_ssd1305", "adafruit_displayio_ssd1306", "adafruit_epd", "adafruit_ht16k33",
    "adafruit_ili9341", "adafruit_max7219", "adafruit_pcd8544", "adafruit_rgb_display",
    "adafruit_sharpmemorydisplay", "adafruit_ssd1305", "adafruit_ssd1322", "adafruit_ssd1325",
    "adafruit_ssd1327", "adafruit_ssd1331", "adafruit_ssd1351", "adafruit_st7565",
    "adafruit_st7735", "adafruit_st7735r", "adafruit_st7789", "displayio",
    "Adafruit_CharLCD", "Adafruit_ILI9341", "Adafruit_LED_Backpack", "Adafruit_Nokia_LCD",
    "displayhatmini", "gaugette.ssd1306", "gfxhat", "I2C_LCD_driver", "inky", "lib_oled96",
    "oled.device", "PiicoDev_SSD1306", "qwiic_micro_oled", "qwiic_oled", "rgbmatrix", "rpi_lcd",
    "RPLCD", "scrollphathd", "SH1106", "ST7735", "st7735", "ST7789", "st7789", "tm1637",
    "waveshare_epd", "waveshare_OLED",
}  # fmt: skip


def watch_imports(host: Host) -> None:
    for name, (file, function) in _CHANGES.items():
        after_import(name, functools.partial(_change, host, file, function))
    around_import("board", _load_board)
    if "board" in sys.modules:
        _load_board(sys.modules["board"], lambda: None)
    for name in sorted(_UNSERVED):
        on_import_attempt(name, functools.partial(_warn_of_unserved, host, name))


def _ours(file: str) -> Any:
    return importlib.import_module(f"luma_noritake.hosting.adafruit.{file}")


def _change(host: Host, file: str, function: str, module: ModuleType) -> None:
    # Without Blinka, a busio.py or the like is the program's own.
    if file != "blinka" or "adafruit_blinka" in sys.modules:
        with patching(module.__name__.partition(".")[0]):
            getattr(_ours(file), function)(host, module)


def _load_board(module: ModuleType, run_module: Callable[[], None]) -> None:
    try:
        run_module()
    except NotImplementedError:
        # Blinka's raises this on a Mac or on Windows, and is empty on a PC with Linux.
        if not _lacks_pins(module):
            raise
    if _lacks_pins(module):
        _ours("blinka").supply_board(module)


def _lacks_pins(board: ModuleType) -> bool:
    # A game may have a board.py too.
    return "ap_board" in vars(board) and not _ours("blinka").has_board()


def _warn_of_unserved(host: Host, name: str) -> None:
    host.warn_once(
        f"The program imports {name}, and what it draws with that is not shown. "
        f"A VFD can stand in only for {SERVED}."
    )
