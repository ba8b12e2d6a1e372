"""Paints frames for the gu family.

``planned.py`` explains plans and strips. A strip is sent by one of two commands. A *graphic write*
(18H) starts at the cursor, moves it, and is always eight pixels thick. An *area write* (1FH) gives
its own corners and may be thinner, but older firmware lacks it.
"""

from itertools import groupby

from luma_noritake.driver.painter.planned import PlannedPainter
from luma_noritake.driver.planner import THICKNESS, Costs, Pixel, Plan, Strip
from luma_noritake.driver.protocol import gu
from luma_noritake.driver.protocol.command import Command, Repeat
from luma_noritake.picture.strips import Picture
from luma_noritake.support.arguments import Box, Point

# The opcodes that paint frames. The family's other commands are in protocol/gu.py.
_CURSOR, _SET_PIXEL, _CLEAR_PIXEL, _WRITE, _MODE, _AREA_WRITE = 0x10, 0x16, 0x17, 0x18, 0x1A, 0x1F
#: The write mode is an orientation of the bytes plus a pen, which is the way in which new pixels
#: combine with those on the glass.
_UPRIGHT, _SIDEWAYS = 0x80, 0x40
_OVERWRITE, _AND, _OR = 0, 1, 2


class GuPainter(PlannedPainter):
    _areas = gu.AREAS

    def forget(self) -> None:
        super().forget()
        #: Where a strip would start that continued the last area write.
        self._area_write_end: Point | None = None

    def patch(self, wanted: int, box: Box) -> list[Command]:
        if self._area_write:
            plan = Plan([], [], self._tile(box, thin=True))
            return self._encode(plan, Picture(self._grid, wanted), stretch=False)
        left, top, right, bottom = box
        if not self.uses_pens or max(right - left, bottom - top) + 1 >= THICKNESS:
            return super().patch(wanted, box)
        # The box is less than a byte both ways, so an ordinary write would spill out of it.
        strip = Strip(left, top, right - left + 1, bottom - top + 1, True)
        return self._write_with_pens([strip], wanted)

    def _price(self, byte: float, area: float) -> Costs:
        # Each number is a command's length in bytes, not counting picture data.
        return Costs(
            strip=5 * byte,
            pixel=4 * byte,
            area=4 * byte + area,
            switch=2 * byte,
            effects=self._effects,
            longest=None if self._reuses_cursor else self._longest - 5,
        )

    def _encode(self, plan: Plan, picture: Picture, stretch: bool) -> list[Command]:
        areas, pixels, strips = plan
        # Select a write mode first, even if there are no strips. Area and pixel commands are only
        # known to work with the overwrite pen.
        commands = self._select(strips[0].upright if strips else self._upright is not False)
        commands += map(self._area, areas)
        for pixel in pixels:
            commands.append(self._pixel(pixel, picture))
        for strip in strips:
            if strip.upright is not self._upright:
                commands += self._select(strip.upright)
            commands += self._strip(strip, picture, stretch)
        return commands

    def _encode_around(
        self, plan: Plan, picture: Picture, spared: int
    ) -> tuple[list[Command], int]:
        if not self.uses_pens:
            return super()._encode_around(plan, picture, spared)
        if self._area_write:
            return self._encode(plan, picture, stretch=False), 0
        whole, thin = [], []
        for strip in plan.strips:
            thick = self._thickened(strip, spared)
            if spared & self._grid.mask(thick.box):
                thin.append(strip)
            else:
                whole.append(thick)
        commands = self._encode(plan._replace(strips=whole), picture, stretch=False)
        return commands + self._write_with_pens(thin, picture.bits), 0

    def _write_with_pens(self, strips: list[Strip], wanted: int) -> list[Command]:
        """Write thin strips in whole bytes, which change no pixel outside the strips.

        The OR pen lights what must be lit, and then the AND pen darkens what must be dark.
        """
        commands: list[Command] = []
        inside = 0
        for strip in strips:
            inside |= self._grid.mask(strip.box)
        for pen, bits in ((_OR, wanted & inside), (_AND, wanted | self._grid.full ^ inside)):
            picture = Picture(self._grid, bits)
            for upright, group in groupby(strips, key=lambda strip: strip.upright):
                commands += self._select(upright, pen)
                commands += [
                    each for strip in group for each in self._graphic_write(strip, picture)
                ]
        return commands

    def _select(self, upright: bool, pen: int = _OVERWRITE) -> list[Command]:
        """Set the write mode, unless the module is known to be in that mode already."""
        if upright is self._upright and pen == _OVERWRITE:
            return []
        self._upright = upright if pen == _OVERWRITE else None
        data = bytes((_MODE, (_UPRIGHT if upright else _SIDEWAYS) | pen))
        return [Command("write mode", data, ((2, self._timing.byte),), Repeat.SETTING)]

    def _pixel(self, pixel: Pixel, picture: Picture) -> Command:
        x, y = pixel
        lit = picture.lit(x, y)
        name, opcode = ("set pixel", _SET_PIXEL) if lit else ("clear pixel", _CLEAR_PIXEL)
        if self._cursor == pixel and not self._repeatable:
            return Command(name, bytes((opcode,)), ((1, self._timing.byte),), Repeat.NEVER)
        self._cursor = x, y
        return Command(name, bytes((_CURSOR, x, y, opcode)), ((4, self._timing.byte),))

    def _strip(self, strip: Strip, picture: Picture, stretch: bool) -> list[Command]:
        """Write a strip, by area write if the firmware has it and graphic write is no cheaper.

        A graphic write is cheaper when it can start where the cursor already is.
        """
        if stretch and (resumed := self._resumed(strip, self._cursor)):
            return self._graphic_write(resumed, picture)
        if not self._area_write:
            return self._graphic_write(strip, picture)
        # A strip that starts where the last one ended is probably text, a bar or a trace that is
        # growing. Only a graphic write leaves the cursor ready for the next frame's strip.
        if stretch and self._resumed(strip, self._area_write_end):
            return self._graphic_write(strip, picture)
        # A strip too long for one command is also cheaper as graphic writes, because each part
        # starts where the last one left the cursor.
        split = strip.length + 5 > self._longest and not self._repeatable
        if split and (stretch or strip.thickness == THICKNESS):
            return self._graphic_write(strip, picture)
        return self._area_strip(strip, picture)

    def _area_strip(self, strip: Strip, picture: Picture) -> list[Command]:
        x, y, length, thickness, upright = strip
        room = self._longest - 5
        self._cursor = None
        commands = []
        for start in range(0, length, room):
            count = min(room, length - start)
            if upright:
                header = (_AREA_WRITE, x, y, x + count - 1, y + thickness - 1)
                data = picture.upright(x, y, count)
                x += count
            else:
                header = (_AREA_WRITE, x, y, x + thickness - 1, y + count - 1)
                data = picture.sideways(x, y, count)
                y += count
            busy = ((5, self._timing.byte), (count, self._timing.graphic))
            commands.append(Command("graphic area write", bytes(header) + data, busy))
        self._area_write_end = x, y
        return commands

    def _graphic_write(self, strip: Strip, picture: Picture) -> list[Command]:
        x, y = self._whole_bytes(strip)
        data = (picture.upright if strip.upright else picture.sideways)(x, y, strip.length)
        byte, graphic = self._timing.byte, self._timing.graphic
        room = min(gu.LONGEST_WRITE, self._longest - (2 if self._reuses_cursor else 5))
        commands = []
        for start in range(0, len(data), room):
            piece = data[start : start + room]
            count = len(piece)
            busy = ((2, byte), (count, graphic))
            write = Command("graphic write", bytes((_WRITE, count)) + piece, busy, Repeat.NEVER)
            commands += self._placed(write, _CURSOR, x, y)
            # After a write that reaches an edge, the real cursor may be elsewhere. That does no
            # harm: this position is then off the display, so no strip starts there.
            self._cursor = x, y = (x + count, y) if strip.upright else (x, y + count)
        return commands
