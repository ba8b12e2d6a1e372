"""Paints frames for the GU-7000 and GU-3000 series, as rectangles of the wanted picture.

Nothing is cleared in order to be drawn again, so nothing blinks while a frame arrives. A tiny
figure that jumps to the right is erased before it is drawn, since a second image would cost more.

Each rectangle is sent as one image command. An image covers whole bands of eight rows, and has a
15-byte header. On a part whose number has a B it may cover any rows, and has a 13-byte header. The
rectangles are never slower than sending each band from its first change to its last, except where
an image is split at a ``series.HAZARD`` or widened to avoid one of the ``_MACRO_COLUMNS``.
"""

from functools import reduce
from operator import or_

from luma_noritake.driver.painter import rectangles
from luma_noritake.driver.painter.base import Painter, PainterOptions
from luma_noritake.driver.protocol import series
from luma_noritake.driver.protocol.command import Command, byte_count
from luma_noritake.driver.protocol.series import BAND
from luma_noritake.models import Family, Model
from luma_noritake.picture.strips import Picture
from luma_noritake.support.arguments import Box

#: Columns at which no image should start on a GU-3000. If the cursor move (1F 24 x ...) lost its
#: second byte, the rest would record or run a macro (1F 3A or 1F 5E). At 3AH or 13AH the module
#: would swallow up to 4 KB, which takes several repaints to heal. The risk remains in three cases:
#: in the device's ``text`` and ``bitmap`` calls, in an image next to ROM text, and where an image
#: must be split at such a column. Frames on a 3900B need no cursor moves.
_MACRO_COLUMNS = (0x3A, 0x5E, 0x13A, 0x15E)


class SeriesPainter(Painter):
    def __init__(self, model: Model, options: PainterOptions) -> None:
        super().__init__(model, options)
        self._by_pixel = model.pixel_images and not options.plain
        self._header = series.PIXEL_HEADER if self._by_pixel else series.BAND_HEADER
        has_macro_columns = model.family is Family.GU3900 and not self._by_pixel
        self._avoided_columns = _MACRO_COLUMNS if has_macro_columns else ()
        unit = options.cost(model.timing.graphic)
        #: What clearing the glass costs, in bytes.
        self._clearing = options.cost(model.timing.clear) / unit if unit else 1

    def paint_around(
        self, shown: int, wanted: int, unknown: int, spared: int
    ) -> tuple[list[Command], int]:
        stale = (shown ^ wanted | unknown) & ~spared
        if not stale:
            return [], 0
        picture, rows = Picture(self._grid, wanted), self._rows(stale)
        boxes = self._started_safely(self._planned(rows), spared)
        commands = self._images(boxes, picture)
        covers_spared = spared and spared & self._mask(boxes)
        # The rectangles ignore spared pixels, and the cost of splitting an image. If either arises,
        # try simple runs within each band as well.
        if covers_spared or len(commands) > len(boxes):
            spans = self._started_safely(self._spans(rows, self._rows(spared)), spared)
            others = self._images(spans, picture)
            if covers_spared or byte_count(others) < byte_count(commands):
                boxes, commands = spans, others
        if not wanted | spared and byte_count(commands) > self._clearing:
            return [series.CLEAR(self._timing)], 0
        return commands, spared and spared & self._mask(boxes)

    def patch(self, wanted: int, box: Box) -> list[Command]:
        left, top, right, bottom = box
        if not self._by_pixel:
            top, bottom = top - top % BAND, bottom | BAND - 1
        return self._images([(left, top, right, bottom)], Picture(self._grid, wanted))

    def _rows(self, bits: int) -> list[int]:
        """Split a picture into one integer for each row."""
        pitch = self._grid.stride // 8
        data = bits.to_bytes(pitch * self._grid.height, "big")
        return [int.from_bytes(data[at : at + pitch], "big") for at in range(0, len(data), pitch)]

    def _mask(self, boxes: list[Box]) -> int:
        return reduce(or_, map(self._grid.mask, boxes))

    def _box(self, high: int, low: int, top: int, bottom: int) -> Box:
        last = self._grid.stride - 1
        return last - high, top, last - low, bottom

    def _planned(self, rows: list[int]) -> list[Box]:
        if self._by_pixel:
            return [self._box(*found) for found in rectangles.cover(rows, self._header, BAND)]
        return [
            self._box(high, low, first * BAND, last * BAND + BAND - 1)
            for high, low, first, last in rectangles.cover(_bands(rows), self._header, 1)
        ]

    def _spans(self, rows: list[int], spared_rows: list[int]) -> list[Box]:
        """Return a box for each run of changed columns in each band.

        Runs are joined across a gap if it is narrow and holds no spared pixel.
        """
        boxes = []
        for band, (stale, spared) in enumerate(zip(_bands(rows), _bands(spared_rows), strict=True)):
            free = (1 << self._grid.stride) - 1 ^ spared & ~stale
            for high, low in rectangles.runs(free, 0):
                for run in rectangles.runs(stale & (2 << high) - (1 << low), self._header):
                    boxes.append(self._box(*run, band * BAND, band * BAND + BAND - 1))
        return boxes

    def _started_safely(self, boxes: list[Box], spared: int) -> list[Box]:
        """Widen each box that starts on an avoided column, unless that covers a spared pixel."""

        def started(left: int, top: int, right: int, bottom: int) -> Box:
            earlier = left - 1, top, left - 1, bottom
            widen = left in self._avoided_columns and not spared & self._grid.mask(earlier)
            return left - widen, top, right, bottom

        return [started(*box) for box in boxes]

    def _images(self, boxes: list[Box], picture: Picture) -> list[Command]:
        """Encode each box as an image, split where its data is too long or matches ``HAZARD``."""
        image = series.pixel_image if self._by_pixel else series.band_image
        commands, waiting = [], boxes[::-1]
        while waiting:
            box = left, top, right, bottom = waiting.pop()
            bands = (bottom - top) // BAND + 1
            end = min(right, left + series.LONGEST_IMAGE // bands - 1)
            if end < right and end + 1 in self._avoided_columns:
                end -= 1
            data = _data(picture, (left, top, end, bottom))
            if hazard := series.HAZARD.search(data):
                column, band = divmod(hazard.start() + 1, bands)
                if band:
                    # The hazard's first two bytes lie in one column, so cut between two bands.
                    cut = top + band * BAND
                    waiting += (left, cut, right, bottom), (left, top, right, cut - 1)
                    continue
                end = left + column - 1
            if end < right:
                waiting.append((end + 1, top, right, bottom))
                box, data = (left, top, end, bottom), data[: (end - left + 1) * bands]
            commands.append(image(self._timing, box, data))
        return commands


def _bands(rows: list[int]) -> list[int]:
    """OR each eight rows together, which gives one integer for each band."""
    return [reduce(or_, rows[top : top + BAND]) for top in range(0, len(rows), BAND)]


def _data(picture: Picture, box: Box) -> bytes:
    """Return a box's image data: column after column, each from its top band down."""
    left, top, right, bottom = box
    tops, width = range(top, bottom + 1, BAND), right - left + 1
    data = bytearray(width * len(tops))
    for band, y in enumerate(tops):
        data[band :: len(tops)] = picture.upright(left, y, width)
    return bytes(data)
