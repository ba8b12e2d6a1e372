"""Draws LCDd's frames on a device. If painting a frame fails, it is safe to paint it again."""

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
    """Paint with the module's own text if the layout allows that, and with bitmaps otherwise."""
    has_font = layout.font in _rom_fonts(device) and layout.spacing <= WIDEST_SPACING
    if isinstance(device, Device) and has_font:
        text_rows = (layout.origin[1] + layout.text_top, layout.cell_height)
        if not any(rows % device.model.text_row_step for rows in text_rows):
            return TextPainter(device, layout)
    return BitmapPainter(device, layout)


def _rom_fonts(device: LumaDevice) -> tuple[Font, ...]:
    """Return the usable ROM fonts. There are none if frames are rotated or scaled."""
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
        # Flushing also raises any error that the device's background thread has met.
        if hasattr(self._device, "flush"):
            self._device.flush()

    @abstractmethod
    def _show(self, cells: list[Cell]) -> None: ...


class BitmapPainter(Painter):
    """Sends whole pictures to any luma device, which is left to find what has changed."""

    _shown: list[Cell] | None = None

    def _show(self, cells: list[Cell]) -> None:
        if cells != self._shown:
            self._shown = None
            picture = picture_of(cells, self._layout, self._device.size)
            self._device.display(picture.convert(self._device.mode))
            self._shown = cells


class TextPainter(Painter):
    """Sends the cells that have changed, as text in the module's built-in font where it can.

    Cells are overwritten, never cleared and then drawn, so nothing blinks.
    """

    _device: Device

    def __init__(self, device: Device, layout: Layout) -> None:
        super().__init__(device, layout)
        timing = device.model.timing
        byte = uart_byte_time(device.model.default_baudrate, Parity.NONE)
        space = max(byte, timing.character + timing.scan)
        # A module without commands to fill and clear boxes has no separate busy time for them.
        self._has_area_commands = timing.area > timing.byte
        #: The fewest spaces for which clearing a box is quicker than writing them. A clear and the
        #: cursor move after it take eight bytes.
        self._spaces_to_clear = round((8 * byte + timing.area) / space)
        # A cursor move takes about three bytes, so rewriting up to two spaces may be quicker.
        rewritten = min(int(3 * byte / space), 2)
        #: Matches a run to send, in a string of ``_mark`` letters: changed cells, and the few
        #: unchanged spaces between two changed words.
        self._run = re.compile(f"(p|t( {{0,{rewritten}}}(?=t))?)+")
        #: The cells on the display, or an empty list until the display has been cleared. None
        #: stands for a cell whose content is unknown.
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
        """Yield the start and stop index of each run of changed cells. No run spans two rows."""
        marks, columns = "".join(map(_mark, self._shown, cells)), self._layout.columns
        for start in range(0, len(marks), columns):
            for run in self._run.finditer(marks, start, start + columns):
                yield run.span()

    def _methods(self, cells: list[Cell]) -> Iterator[Callable[[int, list[Cell]], None]]:
        """Yield the quickest drawing method for each cell."""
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
        """The box around ``count`` cells of a row, starting at the cell ``index``."""
        (x, y), layout = self._layout.corner(index), self._layout
        return x, y, x + count * layout.cell_width - 1, y + layout.cell_height - 1

    def _text_box(self, index: int, count: int) -> Box:
        """Like ``_box``, but only as high as the letters."""
        left, top, right, _ = self._box(index, count)
        top += self._layout.text_top
        return left, top, right, top + self._layout.font.height - 1


def _is_taller_than_text(cell: Cell | None) -> bool:
    return cell is None or cell.underlined or cell.kind is Kind.TILE


def _mark(shown: Cell | None, wanted: Cell) -> str:
    """Classify a cell by one letter, so that a regular expression can find the runs to send.

    "t" changes to text, "p" changes to a picture, " " stays blank, and "=" stays as it is.
    """
    if shown == wanted:
        return " " if wanted == BLANK else "="
    return "t" if wanted.kind is Kind.LETTER else "p"
