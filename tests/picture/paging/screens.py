"""Status screens and menus of 128x64, in the fonts and the styles that OLED programs use."""

import random
import re
from functools import cache, partial

import pytest
from luma.core import legacy
from luma.core.legacy import font as legacy_fonts
from PIL import Image, ImageDraw, ImageFont

from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.picture.paging.pages import Pager

SIZE = 128, 64
STYLES = "tight", "loose", "box", "icons", "bar", "menu", "light"
_TEMPLATES = (
    "CPU load: {n}.{d}%", "Mem {n}{d} of {n}{d} MB", "Disk: {n} GB free", "IP 192.168.{d}.{n}",
    "Temp {n}.{d} C", "Up {n} days {d} hours", "Wind {n} mph", "Track {d} of {n}", "Volume {n}",
    "Humidity {n}%", "Time 1{d}:{n}", "Fan {n}{d}0 rpm", "Queries {n}{n}", "Battery {d}.{n} V",
)  # fmt: skip


def _pillow(load):
    font = cache(load)
    return lambda draw, xy, text, fill: draw.text(xy, text, font=font(), fill=fill)


def pillows_truetype(size=10):
    try:
        return ImageFont.load_default(size)
    except TypeError:
        pytest.skip("Pillow has a TrueType font only from 10.1", allow_module_level=True)


@cache
def large(size):
    return _pillow(partial(pillows_truetype, size))


def _truetype(name, size):
    return _pillow(partial(ImageFont.truetype, name, size))


def _legacy(font):
    return partial(legacy.text, font=legacy_fonts.proportional(font))


#: These come with Pillow and luma.core. Each is a function that writes.
FONTS = {
    "Pillow bitmap": _pillow(getattr(ImageFont, "load_default_imagefont", ImageFont.load_default)),
    "Pillow TrueType": _pillow(pillows_truetype),
    "luma LCD 5x7": _legacy(legacy_fonts.LCD_FONT),
    "luma CP437": _legacy(legacy_fonts.CP437_FONT),
}
SYSTEM_FONTS = {
    "DejaVu Sans 10": _truetype("DejaVuSans.ttf", 10),
    "DejaVu Sans 13": _truetype("DejaVuSans.ttf", 13),
    "DejaVu Mono 11": _truetype("DejaVuSansMono.ttf", 11),
    "DejaVu Bold 12": _truetype("DejaVuSans-Bold.ttf", 12),
}


@cache
def written(font, text):
    """The text alone, on a picture that is wide enough for any line."""
    image = Image.new("1", (400, 48))
    font(ImageDraw.Draw(image), (0, 0), text, fill=255)
    return image


def holds(picture, part):
    """Whether the part stands anywhere in the picture, dot for dot."""
    part = part.crop(part.getbbox()).convert("L")
    dots, between = part.tobytes(), b".{%d}" % (picture.width - part.width)
    rows = [dots[n : n + part.width] for n in range(0, len(dots), part.width)]
    return bool(re.search(between.join(rows), picture.convert("L").tobytes(), re.DOTALL))


def _width(font, text):
    box = written(font, text).getbbox()
    return box[2] if box else 0


def screen(font, texts, style="loose", chosen=1):
    """Gives the frame, and those of the texts that it had room for."""
    _, top, _, bottom = written(font, "Hdgy0").getbbox()
    height = bottom - top
    pitch = max(height, 8) + {"tight": 0, "loose": 5, "menu": 3}.get(style, 2)
    left, first = {"box": (4, 3), "icons": (12, 0), "menu": (2, 2), "light": (2, 2)}.get(
        style, (0, 0)
    )
    last = SIZE[1] - {"box": 2, "bar": 9}.get(style, 0)
    image = Image.new("1", SIZE, 255 if style == "light" else 0)
    draw, shown = ImageDraw.Draw(image), []
    right = SIZE[0] - 3 * (style == "box")
    fitting = [text for text in texts if left + _width(font, text) <= right]
    tops = range(first, last - height + 1, pitch)
    for n, (y, text) in enumerate(zip(tops, fitting, strict=False)):
        is_chosen = style == "menu" and n == chosen
        if is_chosen:
            draw.rectangle((0, y - 2, 127, y + height), fill=255)
        if style == "icons":
            draw.ellipse((0, y, 7, y + 7), fill=255 * (n % 2), outline=255)
        font(draw, (left, y - top), text, fill=0 if is_chosen or style == "light" else 255)
        shown.append(text)
    if style == "box":
        draw.rectangle((0, 0, 127, 63), outline=255)
    if style == "bar":
        draw.rectangle((0, 57, 127, 63), outline=255)
        draw.rectangle((0, 57, 80, 63), fill=255)
    return image, shown


def random_screen(font, style, seed):
    """Three to six lines, some of which fill the width."""
    chance, texts = random.Random(f"{style}{seed}"), []
    for template in chance.sample(_TEMPLATES, len(_TEMPLATES)):
        while "{" in template:
            template = template.replace(
                "{n}",
                str(chance.randint(10, 59 if "Time" in template else 99)),
                1,
            )
            template = template.replace("{d}", str(chance.randint(0, 9)), 1)
        longer = f"{template} at {chance.randint(100, 999)}"
        texts.append(longer if chance.random() < 0.4 else template)
    usable = [text for text in texts if _width(font, text) <= SIZE[0] - 12 * (style == "icons")]
    return screen(font, usable[: chance.choice((3, 4, 4, 4, 5, 6))], style)


class Glass:
    """Shows frames and lets seconds go by. By default it has room for one line at a time."""

    def __init__(self, room=(140, 16), fit=Fit.AUTO):
        self.pager, self.now = Pager(SIZE, room, fit, Dither.AUTO), 0

    def show(self, frame):
        self.pager.show(frame, self.now)
        return self.pager.shown.picture

    def wait(self, seconds):
        for _ in range(round(4 * seconds)):
            self.now += 0.25
            self.pager.turn(self.now)
