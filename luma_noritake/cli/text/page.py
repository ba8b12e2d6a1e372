"""Draws aligned rows of text on the display, and sends only what has changed."""

from itertools import groupby, zip_longest

from PIL import Image

from luma_noritake.device import Device
from luma_noritake.device.managed import Managed
from luma_noritake.native.fonts import RomFont, TextFont

#: For each alignment, the space left of the text, in halves of the row's unused width.
ALIGNMENTS = {"left": 0, "centre": 1, "center": 1, "right": 2}


class Page:
    def __init__(self, font: TextFont, size: tuple[int, int], align: str = "left") -> None:
        self.font, self.size, self._align = font, size, align
        self._shown: list[str] | None = None

    def image(self, rows: list[str]) -> Image.Image:
        frame = Image.new("1", self.size)
        for number, row in enumerate(rows):
            frame.paste(self.font.image(row), (self._left(row), number * self.font.line_height))
        return frame

    def draw(self, device: Managed, rows: list[str]) -> None:
        # A single module draws its built-in fonts itself. With a font file, or a grid of several
        # modules, the text is sent as a picture.
        if isinstance(self.font, RomFont) and isinstance(device, Device):
            for number, (old, new) in enumerate(zip_longest(self._shown or [], rows, fillvalue="")):
                if old != new:
                    self._change_row(device, self.font, number * self.font.line_height, old, new)
        else:
            device.display(self.image(rows))
        if self._shown is None:
            # The first screen is now complete. Flushing makes it replace the previous command's
            # picture.
            device.flush()
        self._shown = rows

    def _left(self, row: str) -> int:
        # The width includes the gap after the last character, since the display draws a character
        # itself only if its whole cell fits.
        spare = max(self.size[0] - self.font.width(row), 0)
        return (spare * ALIGNMENTS[self._align] + 1) // 2

    def _change_row(self, device: Device, font: RomFont, top: int, old: str, new: str) -> None:
        """Draw the characters that have changed, and clear what is left of the old row."""
        old_left, new_left = self._left(old), self._left(new)
        there = {(cell.x, cell.text) for cell in font.cells(old_left, old)}
        for is_there, run in groupby(font.cells(new_left, new), lambda c: (c.x, c.text) in there):
            if not is_there:
                cells = list(run)
                device.text((cells[0].x, top), "".join(cell.text for cell in cells), font.name)
        old_end, new_end = old_left + font.width(old), new_left + font.width(new)
        for left, end in (old_left, min(old_end, new_left)), (max(old_left, new_end), old_end):
            if left < end:
                device.clear((left, top, end - 1, top + font.line_height - 1))
