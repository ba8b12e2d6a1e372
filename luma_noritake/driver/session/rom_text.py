"""The ROM characters on the glass, so that a repaint can send them again as characters.

A ROM character is one that the module draws in its own font. Each is noted when it is drawn, and
not removed when it is drawn over. The repaint works out which are still whole.
"""

from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image

from luma_noritake.driver.protocol.dialect import Style
from luma_noritake.picture.bitmap import Grid
from luma_noritake.support.arguments import Box, Point


class Character(NamedTuple):
    """A ROM character on the glass. ``placeholder`` is our own version of its shape."""

    #: The pixels that it overwrites.
    box: Box
    style: Style
    code: int
    placeholder: Image.Image


class Run(NamedTuple):
    """Neighbouring characters that go in one command."""

    box: Box
    style: Style
    codes: list[int]


class RomText:
    def __init__(self) -> None:
        #: The characters, keyed by their top-left corners, the oldest first.
        self._characters: dict[Point, Character] = {}

    def add(self, character: Character) -> None:
        corner = character.box[:2]
        self._characters.pop(corner, None)
        self._characters[corner] = character

    def extend(self, newer: "RomText") -> None:
        for character in newer._characters.values():
            self.add(character)

    def runs(self, grid: Grid, bits: int, unknown: int, longest: int, area: Box) -> list[Run]:
        """The characters in the area's rows that nothing has been drawn over."""
        runs: list[Run] = []
        intact = self._intact(grid, bits, unknown, area) if unknown else ()
        for box, style, code, _ in sorted(intact, key=lambda each: (each.box[1], each.box[0])):
            last = runs[-1] if runs and len(runs[-1].codes) < longest else None
            if last and (last.box[2] + 1, last.box[1], last.style) == (*box[:2], style):
                runs[-1] = Run((*last.box[:2], *box[2:]), style, [*last.codes, code])
            else:
                runs.append(Run(box, style, [code]))
        return runs

    def _intact(self, grid: Grid, bits: int, unknown: int, area: Box) -> Iterator[Character]:
        """Yield the characters in the area's rows that are still whole, and forget the others."""
        picture = grid.unpack(bits)
        for character in reversed(list(self._characters.values())):
            left, top, right, bottom = character.box
            if bottom < area[1] or top > area[3]:
                continue
            mask, found = grid.mask(character.box), picture.crop((left, top, right + 1, bottom + 1))
            expected = character.placeholder.crop((0, 0, *found.size))
            if unknown & mask == mask and found.tobytes() == expected.tobytes():
                unknown ^= mask
                yield character
            else:
                del self._characters[left, top]


def boxes_around(area: Box, holes: list[Box]) -> Iterator[Box]:
    """Boxes that cover all of the area but the holes."""
    left, top, right, bottom = area
    edges = {edge for hole in holes for edge in (hole[1], hole[3] + 1) if top < edge <= bottom}
    for stop in (*sorted(edges), bottom + 1):
        start = left
        for box in sorted(hole for hole in holes if hole[1] <= top <= hole[3]):
            if start < box[0]:
                yield start, top, box[0] - 1, stop - 1
            start = box[2] + 1
        if start <= right:
            yield start, top, right, stop - 1
        top = stop
