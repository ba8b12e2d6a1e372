"""Describes each display class of luma's packages, so that no package has to be installed."""

from typing import Literal, NamedTuple

from luma_noritake.hosting import controllers
from luma_noritake.hosting.controllers import Controller


class DisplaySpec(NamedTuple):
    """The description of one of luma's display classes."""

    #: The names of the constructor's positional arguments, in order and separated by spaces.
    positional: str
    #: The default width and height. A base class for drivers has none.
    size: tuple[int, int] | None = None
    #: The default mode. Only a class that lists ``mode`` among its arguments can have another.
    mode: str = "1"
    controller: Controller = controllers.UNKNOWN
    #: The name of the base class, if that is in the same package.
    base: str | None = None
    #: How the panel looks with its backlight off, if it has one.
    unlit: Literal["dim", "dark"] | None = None


_PLAIN = "serial_interface width height rotate"
_COLOUR = f"{_PLAIN} framebuffer h_offset v_offset bgr"
_STRIP = "width height cascaded rotate mapping"
_EMULATED = "width height rotate mode transform scale"


def _mono(width: int, height: int, base: str | None = None) -> DisplaySpec:
    return DisplaySpec(_PLAIN, (width, height), "1", controllers.SSD1306, base)


def _grey(width: int, height: int, controller: Controller) -> DisplaySpec:
    positional = f"{_PLAIN} mode framebuffer"
    return DisplaySpec(positional, (width, height), "RGB", controller, "greyscale_device")


def _reflective(width: int, height: int, controller: Controller) -> DisplaySpec:
    return DisplaySpec(
        "serial_interface rotate", (width, height), "1", controller, "backlit_device", "dim"
    )


def _tft(width: int, height: int) -> DisplaySpec:
    return DisplaySpec(_COLOUR, (width, height), "RGB", controllers.TFT, "backlit_device", "dark")


def _emulated(more: str = "") -> DisplaySpec:
    return DisplaySpec(f"{_EMULATED} {more}", (128, 64), "RGB", base="emulator")


#: The classes of each package, such as "oled" for luma.oled. A base comes before its subclasses.
PIXEL_DISPLAYS: dict[str, dict[str, DisplaySpec]] = {
    "oled": {
        "ssd1306": _mono(128, 64),
        "ssd1305": _mono(128, 32, "ssd1306"),
        "ssd1309": _mono(128, 64, "ssd1306"),
        "ssd1315": _mono(128, 64, "ssd1306"),
        "ssd1316": _mono(128, 32, "ssd1306"),
        "sh1106": DisplaySpec(_PLAIN, (128, 64), "1", controllers.SH1106),
        "sh1107": DisplaySpec(_PLAIN, (64, 128), "1", controllers.SH1106),
        "ch1115": DisplaySpec(_PLAIN, (128, 64), "1", controllers.SH1106),
        "greyscale_device": DisplaySpec(f"const {_PLAIN} mode framebuffer", None, "RGB"),
        "ssd1322": _grey(256, 64, controllers.SSD1322),
        "ssd1322_nhd": _grey(128, 64, controllers.SSD1322),
        "ssd1363": _grey(256, 128, controllers.SSD1322),
        "ssd1325": _grey(128, 64, controllers.SSD1325),
        "ssd1327": _grey(128, 128, controllers.SSD1327),
        "ssd1362": _grey(256, 64, controllers.SSD1327),
        "color_device": DisplaySpec(f"{_PLAIN} framebuffer", None, "RGB"),
        "ssd1331": DisplaySpec(_COLOUR, (96, 64), "RGB", controllers.SSD1331, "color_device"),
        "ssd1351": DisplaySpec(_COLOUR, (128, 128), "RGB", controllers.SSD1351, "color_device"),
        "ws0010": DisplaySpec(
            "serial_interface width height undefined font selected_font exec_time rotate",
            (100, 16),
        ),
    },
    "lcd": {
        "backlit_device": DisplaySpec("const serial_interface", unlit="dark"),
        "pcd8544": _reflective(84, 48, controllers.PCD8544),
        "st7567": _reflective(128, 64, controllers.ST7567),
        "uc1701x": _reflective(128, 64, controllers.ST7567),
        "st7735": _tft(160, 128),
        "st7789": _tft(240, 240),
        "ili9341": _tft(320, 240),
        "ili9486": _tft(320, 480),
        "ili9488": _tft(480, 320),
    },
    "led_matrix": {
        "max7219": DisplaySpec(
            "serial_interface width height cascaded rotate block_orientation "
            "blocks_arranged_in_reverse_order contrast",
            (8, 8),
        ),
        "ws2812": DisplaySpec(f"dma_interface {_STRIP}", (8, 4), "RGB"),
        "neopixel": DisplaySpec(f"dma_interface {_STRIP}", (8, 4), "RGB"),
        "apa102": DisplaySpec(f"serial_interface {_STRIP}", (8, 1), "RGBA"),
        "unicornhathd": DisplaySpec("serial_interface rotate", (16, 16), "RGBA"),
    },
    "emulator": {
        "emulator": DisplaySpec(_EMULATED, None, "RGB"),
        "capture": _emulated(),
        "gifanim": _emulated("filename duration loop max_frames"),
        "pygame": _emulated(),
        "asciiart": _emulated(),
        "asciiblock": _emulated(),
    },
}

CHARACTER_DISPLAYS: dict[str, tuple[str, ...]] = {
    "oled": ("winstar_weh",),
    "lcd": ("hd44780", "ht1621"),
    "led_matrix": ("neosegment",),
    "emulator": (),
}


def display_names(package: str) -> list[str]:
    """The package's displays that luma's parser accepts for --display."""
    pixel = [name for name, kind in PIXEL_DISPLAYS[package].items() if kind.size]
    return [*pixel, *CHARACTER_DISPLAYS[package]]
