"""The frames that the benchmark plays: built-in scenes, or pictures from a folder."""

import math
import random
from collections.abc import Callable
from functools import cache
from pathlib import Path

from luma.core.legacy.font import LCD_FONT
from PIL import Image
from PIL.ImageDraw import ImageDraw

from luma_noritake.errors import ArgumentError
from luma_noritake.picture.convert import monochrome
from luma_noritake.support.arguments import Size

Frames = list[Image.Image]

FRAMES = 60
_ITEMS = ["Play", "Albums", "Artists", "Radio", "Podcasts", "Alarm", "Network", "Display", "About"]
_NEWS = "Wind west 4, backing south later. Showers, then fair. Visibility good. "
_STRIP_SUFFIXES = (".png", ".bmp", ".pbm", ".gif")


@cache
def _glyph(character: str, scale: int) -> Image.Image:
    # luma's bitmap font, because Pillow's default font differs from version to version.
    columns = bytes(LCD_FONT[ord(character)][:6]).ljust(6, b"\0")
    glyph = Image.frombytes("1", (8, 6), columns, "raw", "1;R").transpose(Image.Transpose.TRANSPOSE)
    return glyph.resize((6 * scale, 8 * scale), Image.Resampling.NEAREST)


def write(draw: ImageDraw, x: int, y: int, text: str, fill: int = 255, scale: int = 1) -> None:
    for index, character in enumerate(text):
        draw.bitmap((x + 6 * scale * index, y), _glyph(character, scale), fill)


def _level(channel: float, frame: float) -> float:
    """A made-up signal that wanders between 0 and 1, differently for each channel."""
    return (2 + math.sin(frame * 0.31 + channel * 1.7) + math.sin(frame * 0.13 - channel * 0.6)) / 4


def _menu(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    rows = max(height // 9, 1)
    chosen = abs((frame + 8) % 16 - 8)
    first = max(chosen - rows + 1, 0)
    for row, item in enumerate(_ITEMS[first : first + rows]):
        selected = first + row == chosen
        if selected:
            draw.rectangle((0, row * 9, width - 5, row * 9 + 8), 255)
        write(draw, 3, row * 9 + 1, item, 0 if selected else 255)
    thumb = chosen * (height - 4) // 8
    draw.rectangle((width - 2, thumb, width - 1, thumb + 3), 255)


def _buttons(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    columns, rows = width // 40, max(height // 16, 1)
    for index in range(columns * rows):
        x, y = index % columns * 40, index // columns * 16
        write(draw, x + 4, y + min(4, height - 8), _ITEMS[index % len(_ITEMS)][:5])
        if index == frame % (columns * rows):
            draw.rectangle((x, y, x + 37, min(y + 14, height - 1)), outline=255)


def _meters(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    for bar in range(width // 8):
        level = round(_level(bar, frame) * (height - 2))
        peak = round(max(_level(bar, frame - age) for age in range(6)) * (height - 2))
        draw.rectangle((bar * 8, height - 1 - level, bar * 8 + 5, height - 1), 255)
        draw.line((bar * 8, height - 2 - peak, bar * 8 + 5, height - 2 - peak), 255)


def _clock(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    minutes, seconds = divmod(frame + 58 * 60 + 30, 60)
    scale = min(width // 48, height // 8)
    x, y = (width - 48 * scale) // 2, (height - 8 * scale) // 2
    write(draw, x, y, f"09:{minutes:02}:{seconds:02}", scale=scale)


def _dial(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    radius, x, y = min(width // 2, height) - 1, width // 2, height - 1
    draw.arc((x - radius, y - radius, x + radius, y + radius), 180, 360, 255)
    level = _level(0, frame / 2)
    tip = x - 0.9 * radius * math.cos(level * math.pi), y - 0.9 * radius * math.sin(level * math.pi)
    draw.line((x, y, round(tip[0]), round(tip[1])), 255)
    write(draw, 0, 0, f"{level * 99:2.0f}")


def _ticker(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    if height >= 18:
        write(draw, 0, 0, "Shipping forecast")
    write(draw, -2 * frame, max(height * 2 // 3 - 5, height // 2 - 4, 0), _NEWS)


def _graph(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    write(draw, 0, 0, f"{_level(2, frame) * 99:2.0f}%")
    draw.line((20, 0, 20, height - 1, width - 1, height - 1), 255)
    trace = [(x, round(_level(3, x / 2 + frame) * (height - 2))) for x in range(22, width, 2)]
    draw.line(trace, 255)


def _progress(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    top = max(height // 2 - 6, 0)
    bottom = min(top + 11, height - 1)
    draw.rectangle((0, top, width - 28, bottom), outline=255)
    draw.rectangle((2, top + 2, 2 + (width - 32) * frame // (FRAMES - 1), bottom - 2), 255)
    write(draw, width - 24, (top + bottom - 6) // 2, f"{100 * frame // (FRAMES - 1):3}%")


def _pages(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    words = random.Random(frame)
    for y in range(0, height - 7, 11):
        write(draw, 0, y, _ITEMS[int(words.random() * len(_ITEMS))])
        value = str(int(10 ** (words.random() * 4)))
        write(draw, width - 6 * len(value), y, value)


def _sprites(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    size = min(9, height - 2)
    for index in range(4):
        across, down = width - size, height - size
        x = abs((frame * (index + 1) + 37 * index) % (2 * across) - across)
        y = abs((frame * (2 - index % 2) + 23 * index) % (2 * down) - down)
        draw.ellipse((x, y, x + size - 1, y + size - 1), 255 * (index % 2), 255)


def _noise(draw: ImageDraw, width: int, height: int, frame: int) -> None:
    data = random.Random(frame).randbytes((width + 7) // 8 * height)
    draw.bitmap((0, 0), Image.frombytes("1", (width, height), data), 255)


_SCENES: dict[str, Callable[[ImageDraw, int, int, int], None]] = {
    "menu": _menu,
    "buttons": _buttons,
    "meters": _meters,
    "clock": _clock,
    "dial": _dial,
    "ticker": _ticker,
    "graph": _graph,
    "progress": _progress,
    "pages": _pages,
    "sprites": _sprites,
    "noise": _noise,
}


def built_in(size: Size) -> dict[str, Frames]:
    """Draw scenes that are typical of a small display. They are the same on every run."""
    scenes = {}
    for name, scene in _SCENES.items():
        scenes[name] = frames = [Image.new("1", size) for _ in range(FRAMES)]
        for number, image in enumerate(frames):
            scene(ImageDraw(image), *size, number)
    return scenes


def from_folder(folder: Path, size: Size) -> dict[str, Frames]:
    """Load a scene from each picture in the folder, or in its subfolder named WxH if it has one.

    Each picture is a strip of frames, stacked top to bottom.
    """
    label = f"{size[0]}x{size[1]}"
    try:
        if (folder / label).is_dir():
            folder /= label
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in _STRIP_SUFFIXES)
    except OSError as error:
        raise ArgumentError(
            f"Cannot read the folder {folder}: {error.strerror}. Name a folder of frame strips."
        ) from error
    if not paths:
        raise ArgumentError(
            f"{folder} has no frame strips and no {label} folder. A strip is a PNG of {label} "
            "frames stacked top to bottom."
        )
    stems = [path.stem for path in paths]
    return {
        path.stem if stems.count(path.stem) == 1 else path.name: _cut(path, size) for path in paths
    }


def _cut(path: Path, size: Size) -> Frames:
    width, height = size
    try:
        with Image.open(path) as strip:
            found = strip.size
            if strip.width == width and strip.height % height == 0 and strip.height > height:
                tops = range(0, strip.height, height)
                return [monochrome(strip.crop((0, top, width, top + height))) for top in tops]
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError) as error:
        raise ArgumentError(f"Cannot read {path} as a picture: {error}. Remove it.") from error
    raise ArgumentError(
        f"{path} is {found[0]}x{found[1]}, which is not two or more {width}x{height} frames "
        "stacked top to bottom. Choose the --display that it was recorded for."
    )
