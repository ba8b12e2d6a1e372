"""Brings a device from one frame to the next. A call that fails may simply be made again."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import groupby

from luma.core.device import device as LumaDevice

from luma_noritake.device import Device
from luma_noritake.errors import ArgumentError
from luma_noritake.interface.base import uart_byte_time
from luma_noritake.lcdproc.cells import (
    BLANK,
    BLOCK,
    Cell,
    Kind,
    cells_of,
    picture_of,
    row_picture_of,
)
from luma_noritake.lcdproc.decoder import Frame
from luma_noritake.lcdproc.layout import Layout, lay_out
from luma_noritake.models import Font, Parity
from luma_noritake.support.arguments import WIDEST_SPACING, Box


def layout_for(device: LumaDevice, grid: object = None) -> Layout:
    if not all(hasattr(device, name) for name in ("size", "mode", "display", "contrast")):
        raise ArgumentError(f"{device!r} is no luma device. Give one such as gu128x64d(uart(...)).")
    return lay_out(device.size, grid, _rom_fonts(device))


def create_painter(device: LumaDevice, layout: Layout) -> "Painter":
    has_font = layout.font in _rom_fonts(device) and layout.spacing <= WIDEST_SPACING
    if isinstance(device, Device) and has_font:
        text_rows = (layout.origin[1] + layout.text_top, layout.cell_height)
        if not any(rows % device.model.text_row_step for rows in text_rows):
            return TextPainter(device, layout)
    return BitmapPainter(device, layout)


def _rom_fonts(device: LumaDevice) -> tuple[Font, ...]:
    """A module can neither rotate its own letters nor scale them with a frame of another size."""
    if isinstance(device, Device) and not device.rotate and device.size == device.model.size:
        return device.model.fonts
    return ()


class Painter(ABC):
    def __init__(self, device: LumaDevice, layout: Layout) -> None:
        self._device, self._layout = device, layout
        self._brightness: int | None = None

    def paint(self, frame: Frame) -> None:
        if frame.brightness != self._brightness:
            self._brightness = None
            self._device.contrast(frame.brightness)
            self._brightness = frame.brightness
        self._show(cells_of(frame, self._layout.columns))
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
            picture = picture_of(cells, self._layout, self._device.size)
            self._device.display(picture.convert(self._device.mode))
            self._shown = cells


class TextPainter(Painter):
    """Sends the cells that have changed, as ROM characters where it can.

    Cells are overwritten, never cleared and then drawn, so nothing blinks.
    """

    _device: Device

    def __init__(self, device: Device, layout: Layout) -> None:
        super().__init__(device, layout)
        timing = device.model.timing
        byte = uart_byte_time(device.model.default_baudrate, Parity.NONE)
        space = max(byte, timing.character + timing.scan)
        # Only a module that can fill and clear boxes has a time of its own for that.
        self._has_area_commands = timing.area > timing.byte
        #: From so many spaces on, a clear is quicker. With the move after it, it takes eight bytes.
        self._spaces_to_clear = round((8 * byte + timing.area) / space)
        # A cursor move takes about three bytes, so a space or two may be quicker written again.
        rewritten = min(int(3 * byte / space), 2)
        #: Matches the marks of changed cells, and of such spaces between two changed words.
        self._run = re.compile(f"(p|t( {{0,{rewritten}}}(?=t))?)+")
        #: Empty until the glass has been cleared. None is a cell that may show anything.
        self._shown: list[Cell | None] = []

    def _show(self, cells: list[Cell]) -> None:
        if not self._shown:
            self._device.clear()
            self._shown = [BLANK] * len(cells)
        for start, stop in self._changes(cells):
            for draw, run in groupby(self._methods(cells[start:stop])):
                place = slice(start, start + len(list(run)))
                old, new = self._shown[place], cells[place]
                self._shown[place] = [None] * len(new)
                if draw in (self._as_text, self._as_fill) and any(map(_is_taller_than_text, old)):
                    self._clear_above_and_below_text(start, len(new))
                draw(start, new)
                self._shown[place], start = new, place.stop

    def _changes(self, cells: list[Cell]) -> Iterator[tuple[int, int]]:
        """Where each run of changed cells in a row starts and stops."""
        marks, columns = "".join(map(_mark, self._shown, cells)), self._layout.columns
        for start in range(0, len(marks), columns):
            for run in self._run.finditer(marks, start, start + columns):
                yield run.span()

    def _methods(self, cells: list[Cell]) -> Iterator[Callable[[int, list[Cell]], None]]:
        """The quickest way to draw each cell."""
        for cell, equals in groupby(cells):
            count = len(list(equals))
            if self._has_area_commands and cell == BLANK and count >= self._spaces_to_clear:
                method = self._as_clear
            elif self._has_area_commands and cell == BLOCK:
                method = self._as_fill
            # An underlined letter goes as a picture, since some ROMs' text would erase the line.
            elif cell.kind is Kind.LETTER and not cell.underlined:
                method = self._as_text
            else:
                method = self._as_bitmap
            yield from [method] * count

    def _as_text(self, index: int, cells: list[Cell]) -> None:
        corner, layout = self._text_box(index, len(cells))[:2], self._layout
        text = "".join(cell.char for cell in cells)
        self._device.text(corner, text, layout.font.name, spacing=layout.spacing)

    def _as_bitmap(self, index: int, cells: list[Cell]) -> None:
        self._device.bitmap(self._layout.corner(index), row_picture_of(cells, self._layout))

    def _as_fill(self, index: int, cells: list[Cell]) -> None:
        self._device.fill(self._text_box(index, len(cells)))

    def _as_clear(self, index: int, cells: list[Cell]) -> None:
        self._device.clear(self._box(index, len(cells)))

    def _clear_above_and_below_text(self, index: int, count: int) -> None:
        left, top, right, bottom = self._box(index, count)
        _, text_top, _, text_bottom = self._text_box(index, count)
        if top < text_top:
            self._device.clear((left, top, right, text_top - 1))
        self._device.clear((left, text_bottom + 1, right, bottom))

    def _box(self, index: int, count: int) -> Box:
        """Around so many cells of a row."""
        (x, y), layout = self._layout.corner(index), self._layout
        return x, y, x + count * layout.cell_width - 1, y + layout.cell_height - 1

    def _text_box(self, index: int, count: int) -> Box:
        """The same, but only as high as the letters."""
        left, top, right, _ = self._box(index, count)
        top += self._layout.text_top
        return left, top, right, top + self._layout.font.height - 1


def _is_taller_than_text(cell: Cell | None) -> bool:
    return cell is None or cell.underlined or cell.kind is Kind.TILE


def _mark(shown: Cell | None, wanted: Cell) -> str:
    """t or p for a cell that changes to text or a picture, and a space for one that stays blank."""
    if shown == wanted:
        return " " if wanted == BLANK else "="
    return "t" if wanted.kind is Kind.LETTER else "p"
