"""Brings a device from one frame to the next. A call that fails may simply be made again."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

from PIL import Image

from luma_noritake.device import Device
from luma_noritake.errors import ArgumentError
from luma_noritake.lcdproc.cells import BLANK, BLOCK, HEIGHT, WIDTH, Cell, cells_of, picture_of
from luma_noritake.lcdproc.decoder import Frame
from luma_noritake.models import Model

#: LCDd sends a column or a row as one byte, and FEH starts a command.
_MOST_CELLS = 0xFD


def _space_limits(model: Model) -> tuple[int, float]:
    """The most spaces that are quicker to write than to skip, and the fewest quicker to clear."""
    timing, byte = model.timing, 10 / model.default_baudrate
    space = max(byte, timing.character + timing.scan)
    # A cursor move takes two or three bytes. A clear, with the move after it, takes eight.
    cleared = round((8 * byte + timing.area) / space) if timing.area else math.inf
    return min(int(3 * byte / space), 2), cleared


def grid_of(device: Any) -> tuple[int, int]:
    if not all(hasattr(device, name) for name in ("size", "mode", "display", "contrast")):
        raise ArgumentError(f"{device!r} is no luma device. Give one such as gu128x64d(uart(...)).")
    width, height = device.size
    if width < WIDTH or height < HEIGHT:
        raise ArgumentError(
            f"A {width}x{height} display has no room for a character. Use one of at least "
            f"{WIDTH}x{HEIGHT} pixels."
        )
    return min(width // WIDTH, _MOST_CELLS), min(height // HEIGHT, _MOST_CELLS)


def create_painter(device: Any) -> "Painter":
    has_rom_text = isinstance(device, Device) and not device.rotate
    return TextPainter(device) if has_rom_text else BitmapPainter(device)


class Painter(ABC):
    def __init__(self, device: Any) -> None:
        self._device = device
        self.size = self._columns, self._rows = grid_of(device)
        self._brightness: int | None = None

    def paint(self, frame: Frame) -> None:
        if frame.brightness != self._brightness:
            self._brightness = None
            self._device.contrast(frame.brightness)
            self._brightness = frame.brightness
        self._show(cells_of(frame, self._columns))
        # This also brings out a failure that the device's own thread has met.
        if hasattr(self._device, "flush"):
            self._device.flush()

    @abstractmethod
    def _show(self, cells: list[Cell]) -> None: ...


class BitmapPainter(Painter):
    """For any luma device. Finding what has changed in a picture is the device's work."""

    _shown: list[Cell] | None = None

    def _show(self, cells: list[Cell]) -> None:
        if cells != self._shown:
            self._shown = None
            picture = Image.new("1", self._device.size)
            picture.paste(picture_of(cells, self._columns))
            self._device.display(picture.convert(self._device.mode))
            self._shown = cells


class TextPainter(Painter):
    """Sends the cells that have changed, as ROM characters where it can."""

    _device: Device

    def __init__(self, device: Device) -> None:
        super().__init__(device)
        bridged, self._spaces_to_clear = _space_limits(device.model)
        #: Matches the marks of changed cells, and of a few spaces between two changed words.
        self._run = re.compile(f"(p|t( {{0,{bridged}}}(?=t))?)+")
        #: Empty until the glass has been cleared. None is a cell that may show anything.
        self._shown: list[Cell | None] = []
        self._recoveries = device.counters.recoveries

    def _show(self, cells: list[Cell]) -> None:
        if not self._shown:
            self._device.clear()
            self._shown = [BLANK] * len(cells)
        if self._recoveries != self._device.counters.recoveries:
            # A recovery redraws text in our own letter shapes, which would clash with the ROM's.
            self._recoveries = self._device.counters.recoveries
            self._shown = [cell if cell == BLANK else None for cell in self._shown]
        for start, stop in self._changes(cells):
            old, new = self._shown[start:stop], cells[start:stop]
            self._shown[start:stop] = [None] * len(new)
            row, column = divmod(start, self._columns)
            self._replace(column * WIDTH, row * HEIGHT, old, new)
            self._shown[start:stop] = new

    def _changes(self, cells: list[Cell]) -> Iterator[tuple[int, int]]:
        """Where each run of changed cells in a row starts and stops."""
        marks = "".join(map(_mark, self._shown, cells))
        for start in range(0, len(marks), self._columns):
            for run in self._run.finditer(marks, start, start + self._columns):
                yield run.span()

    def _replace(self, x: int, y: int, old: list[Cell | None], new: list[Cell]) -> None:
        done = 0
        for draw, run in groupby(self._methods(new)):
            place = slice(done, done + len(list(run)))
            left, right, foot = x + place.start * WIDTH, x + place.stop * WIDTH - 1, y + HEIGHT - 1
            leaves_foot = draw in (self._as_text, self._as_fill)
            if leaves_foot and any(cell is None or cell.foot for cell in old[place]):
                self._device.clear((left, foot, right, foot))
            draw(left, y, new[place])
            done = place.stop

    def _methods(self, cells: list[Cell]) -> Iterator[Callable[[int, int, list[Cell]], None]]:
        for cell, equals in groupby(cells):
            count = len(list(equals))
            if cell == BLANK and count >= self._spaces_to_clear:
                method = self._as_clear
            elif cell == BLOCK:
                method = self._as_fill
            else:
                # An underlined letter goes as a picture: some ROMs' text would erase the line.
                method = self._as_text if cell.char and not cell.foot else self._as_bitmap
            yield from [method] * count

    def _as_text(self, x: int, y: int, cells: list[Cell]) -> None:
        self._device.text((x, y), "".join(cell.char or " " for cell in cells))

    def _as_bitmap(self, x: int, y: int, cells: list[Cell]) -> None:
        self._device.bitmap((x, y), picture_of(cells, len(cells)))

    def _as_fill(self, x: int, y: int, cells: list[Cell]) -> None:
        self._device.fill((x, y, x + len(cells) * WIDTH - 1, y + HEIGHT - 2))

    def _as_clear(self, x: int, y: int, cells: list[Cell]) -> None:
        self._device.clear((x, y, x + len(cells) * WIDTH - 1, y + HEIGHT - 1))


def _mark(shown: Cell | None, wanted: Cell) -> str:
    """t or p for a cell that changes to text or a picture, and a space for one that stays blank."""
    if shown == wanted:
        return " " if wanted == BLANK else "="
    return "t" if wanted.char else "p"
