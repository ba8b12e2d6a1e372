"""Reads a bitmap as the bytes that graphic write commands take.

A strip is a run of such bytes, each with eight pixels of a column (upright) or a row (sideways).
"""

from functools import cache
from operator import itemgetter

from luma_noritake.picture.bitmap import Grid


class Transposer:
    """Converts eight rows into a byte for each column, with no loop over pixels."""

    def __init__(self, stride: int) -> None:
        self._stride = stride
        self._band = (1 << 8 * stride) - 1
        pitch = stride // 8
        # Transposing an 8x8 block swaps the corners of its 2x2, then 4x4, then 8x8 squares.
        self._swaps = []
        for size, columns in ((1, b"\xaa"), (2, b"\xcc"), (4, b"\xf0")):
            rows = (columns * pitch if row & size else bytes(pitch) for row in range(8))
            self._swaps.append((size * (stride - 1), int.from_bytes(b"".join(rows), "big")))
        #: Where each column's byte lies once the blocks are transposed.
        order = [x % 8 * pitch + x // 8 for x in range(stride)]
        self._table = bytes(order) if stride <= 256 else None
        self._gather = itemgetter(*order)

    def columns(self, rows: int) -> bytes:
        rows &= self._band
        for distance, corners in self._swaps:
            differing = (rows ^ rows >> distance) & corners
            rows ^= differing | differing << distance
        data = rows.to_bytes(self._stride, "big")
        # With the data as its table, translate() is the quickest way to gather up to 256 bytes.
        return self._table.translate(data.ljust(256)) if self._table else bytes(self._gather(data))


transposer = cache(Transposer)


class Picture:
    """Reads strips from a bitmap, at any position. Bits for pixels outside it are undefined."""

    def __init__(self, grid: Grid, bits: int) -> None:
        self._grid = grid
        self.bits = bits
        self._bands: dict[int, bytes] = {}
        self._shifted: dict[int, bytes] = {}

    def lit(self, x: int, y: int) -> bool:
        return bool(self._rows(0)[y * self._grid.stride + x >> 3] & 0x80 >> (x & 7))

    def upright(self, x: int, y: int, length: int) -> bytes:
        """A byte for each column from ``x``, with row ``y`` in the top bit."""
        band = self._bands.get(y)
        if band is None:
            stride = self._grid.stride
            below = (self._grid.height - y - 8) * stride
            rows = self.bits >> below if below >= 0 else self.bits << -below
            band = self._bands[y] = transposer(stride).columns(rows)
        return band[x : x + length]

    def sideways(self, x: int, y: int, length: int) -> bytes:
        """A byte for each row from ``y``, with column ``x`` in the top bit."""
        pitch = self._grid.stride >> 3
        start = y * pitch + (x >> 3)
        return self._rows(x & 7)[start : start + length * pitch : pitch]

    def _rows(self, shift: int) -> bytes:
        rows = self._shifted.get(shift)
        if rows is None:
            size = self._grid.stride * self._grid.height >> 3
            rows = self._shifted[shift] = (self.bits << shift).to_bytes(size + 1, "big")[1:]
        return rows
