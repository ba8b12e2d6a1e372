"""The benchmark's link times as a chart."""

import math
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from luma_noritake.cli.bench.speed import Result
from luma_noritake.errors import ArgumentError
from luma_noritake.support.files.replacing import replacing

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW, _BOTTOM = 1400, 290, 1340, 150, 46, 90
_INK, _FAINT, _RULE, _PAPER = "#1b1f24", "#59636e", "#e3e7eb", "#ffffff"
_OURS = "luma_noritake"
#: Each series has its own shape as well as its own colour: (colour, corners, radius).
_MARKS = {
    "full frame": ("#8c959f", 4, 17),
    "luma's diff": ("#e69f00", 3, 16),
    "row-span": ("#6f42c1", 6, 11),
    _OURS: ("#009e8e", 40, 9),
}
_LONGEST_NAME = 20

_Font = ImageFont.ImageFont | ImageFont.FreeTypeFont


def save_chart(results: dict[str, Result], title: str, path: Path) -> None:
    """Write a PNG with a row for each scene that moves, on a logarithmic scale of milliseconds."""
    rows = {
        name: {series: 1e3 * time for series, time in {**each.baselines, _OURS: each.link}.items()}
        for name, each in sorted(results.items(), key=lambda item: item[1].link)
        if each.link
    }
    if not rows:
        raise ArgumentError("Nothing moves in any scene, so there is nothing to chart.")
    times = [time for row in rows.values() for time in row.values()]
    low, high = math.log10(min(times)) - 0.15, math.log10(max(times)) + 0.1

    def across(time: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * (math.log10(time) - low) / (high - low)

    bottom = _TOP + _ROW * len(rows)
    image = Image.new("RGB", (_WIDTH, bottom + _BOTTOM), _PAPER)
    draw = ImageDraw.Draw(image)
    font = _font(24)
    _label(draw, 40, 44, f"Link time for a frame: {title}", _font(32), _INK)
    for index, series in enumerate(reversed(_MARKS)):
        _mark(draw, _LEFT + 260 * index, 110, series)
        _label(draw, _LEFT + 260 * index + 24, 110, series, font, _INK)
    for power in range(math.floor(low), math.ceil(high)):
        for tick in (10.0**power * digit for digit in (1, 2, 5)):
            if low <= math.log10(tick) <= high:
                draw.line((across(tick), _TOP, across(tick), bottom), _RULE, 2)
                _label(draw, across(tick), bottom + 22, f"{tick:g}", font, _FAINT, 0.5)
    _label(
        draw, (_LEFT + _RIGHT) / 2, bottom + 62, "milliseconds; left is faster", font, _FAINT, 0.5
    )
    for index, (name, row) in enumerate(rows.items()):
        y = _TOP + _ROW * index + _ROW // 2
        short = name[:_LONGEST_NAME].encode("ascii", "replace").decode()
        _label(draw, _LEFT - 24, y, short, font, _INK, 1)
        draw.line((across(min(row.values())), y, across(max(row.values())), y), "#c4cbd2", 3)
        for series in _MARKS:
            _mark(draw, across(row[series]), y, series)
    try:
        with replacing(path) as file:
            image.save(file, "PNG")
    except (OSError, ValueError) as error:
        raise ArgumentError(f"Cannot write the chart to {path}: {error}.") from error


def _font(size: int) -> _Font:
    try:
        return ImageFont.load_default(size)
    except (TypeError, ImportError):
        # Before 10.1, and without FreeType, Pillow has one small bitmap font.
        return ImageFont.load_default()


def _label(
    draw: ImageDraw.ImageDraw,
    x: float,
    y: float,
    text: str,
    font: _Font,
    ink: str,
    align: float = 0,
) -> None:
    """Draw a text, centred on ``y``. ``align`` is 0 to start at ``x``, and 1 to end there."""
    _, top, _, bottom = draw.textbbox((0, 0), "H", font)
    draw.text((x - align * draw.textlength(text, font), y - (top + bottom) / 2), text, ink, font)


def _mark(draw: ImageDraw.ImageDraw, x: float, y: float, series: str) -> None:
    colour, corners, radius = _MARKS[series]
    draw.regular_polygon((x, y, radius), corners, fill=colour, outline=_PAPER)
