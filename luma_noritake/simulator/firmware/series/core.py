"""The commands that the GU-7000 and GU-3000 share for images, windows, blinking and power."""

import math
import operator
from abc import abstractmethod
from functools import partial

from luma_noritake.simulator.firmware.base import Handler, Reading
from luma_noritake.simulator.firmware.ram import DOTS
from luma_noritake.simulator.firmware.series.actions import Blink, Look, Shift
from luma_noritake.simulator.firmware.series.base import (
    ANY,
    ANY_WORD,
    ONE,
    SWITCH,
    Parameter,
    Table,
    between,
    literally,
)
from luma_noritake.simulator.firmware.series.fonts import columns_of
from luma_noritake.simulator.firmware.series.text import TextCommands
from luma_noritake.support.arguments import Point

_PENS = (None, operator.or_, operator.and_, operator.xor)
#: Seconds for each count of the wait command.
_WAIT_UNIT = 0.5
#: Where a stored image comes from.
IMAGE_RAM, FLASH, DISPLAY_MEMORY = range(3)
#: The address of a stored image, in three bytes.
ADDRESS = between(0, 0x07FFFF, 3)


class SeriesFirmware(TextCommands):
    def _shared_table(self) -> Table:
        command, memory_bytes = self._command, len(self.ram.dots) // 8
        return {
            # No specification lists 00H, but the vendor's own library sends it between commands.
            "00": Handler("filler", 0, self._filler),
            "0c": command("clear", self._clear),
            "1b 40": command("initialise", self._initialise),
            "1c 7c 4d": command("rewrite mode", self._rewrite_mode, *literally(b"\xd0MODEIN")),
            "1f 72": command("invert new data", self._invert, SWITCH),
            "1f 77": command("combine new data", self._combine, between(0, 3)),
            "1f 28 61 01": command("wait", lambda count: self._blocking(count * _WAIT_UNIT), ANY),
            "1f 28 61 10": command(
                "scroll action",
                self._scroll_action,
                between(0, memory_bytes - 1, 2),
                between(1, 0xFFFF, 2),
                ANY,
            ),
            "1f 28 61 11": command("blink", self._start_blink, between(0, 2)),
            "1f 28 66 11": command("image", self._image_at_cursor, *self._size(unit=8), ONE),
            "1f 28 77 01": command(
                "select window", lambda n: self._screen.select(n), between(0, 4)
            ),
            "1f 28 77 02": command("define window", self._define_window, between(1, 4), SWITCH),
            "1f 28 77 10": command(
                "base window mode", lambda joined: self._screen.join_areas(joined), SWITCH
            ),
        }

    def _stored_image_table(self, sources: Parameter) -> Table:
        header = sources, ADDRESS, ANY_WORD, *self._size(unit=8), ONE
        return {"1f 28 66 10": self._command("stored image", self._copy_to_cursor, *header)}

    def _pixel_image_table(self, sources: Parameter) -> Table:
        place, size = self._place(), (*self._size(unit=1), ONE)
        source = sources, ADDRESS, ANY_WORD, ANY_WORD, ANY_WORD
        if "no-pixel-images" in self.quirks:
            return {}
        return {
            "1f 28 64 20": self._command(
                "stored image at a pixel", self._copy_to_pixel, *place, *source, *size
            ),
            "1f 28 64 21": self._command("image at a pixel", self._image_at_pixel, *place, *size),
        }

    def _place(self) -> tuple[Parameter, Parameter]:
        """Return the parameters for a position: x and y, in pixels."""
        return between(0, self.ram.width - 1, 2), between(0, self.ram.height - 1, 2)

    def _size(self, unit: int) -> tuple[Parameter, Parameter]:
        """Return the parameters for a size: a width in pixels, a height in ``unit`` pixels."""
        return between(1, self.ram.width, 2), between(1, self.ram.height // unit, 2)

    @abstractmethod
    def _while_rewriting(self) -> Reading:
        """Read bytes until the end of rewrite mode, in which the host can reprogram the flash."""

    def _rewrite_mode(self, *key: int) -> Reading:
        # This mode can erase even the firmware, so entering it counts as a write.
        self.eeprom.write()
        self.report("rewrite mode is entered")
        return self._while_rewriting()

    def _filler(self) -> Reading | None:
        return self._visible_filler() if "visible-filler" in self.quirks else None

    def _visible_filler(self) -> Reading:
        yield from self._character(0x20)
        return self.timing.byte

    def _initialise(self) -> float:
        self.reset()
        return self.timing.reset

    def _clear(self) -> float:
        self._screen.clear()
        return self.timing.clear

    def _invert(self, on: int) -> None:
        self._screen.inverted = bool(on)

    def _combine(self, mode: int) -> None:
        self._screen.pen = _PENS[mode]

    def _set_brightness(self, eighths: int) -> float:
        self._brightness_eighths = eighths
        return self.timing.brightness

    def _power_table(self) -> Table:
        return {
            f"1f 28 61 40 {on:02x}": self._command(name, partial(self._set_power, bool(on)))
            for on, name in enumerate(("power off", "power on"))
        }

    def _set_power(self, on: bool) -> float:
        self.powered = on
        return self.timing.power

    def _start_blink(self, look: int) -> Reading:
        # Allow times of 0 when a blink is stopped. The specifications rule them out, but the
        # vendor's library sends them.
        time = between(1 if look else 0, 0xFF)
        normal, other, count = yield from self._read(time, time, ANY)
        length = count * (normal + other) * self._tick
        ends = self.now + length if count else math.inf
        times = normal * self._tick, other * self._tick
        self._blink = Blink(Look(look), *times, self.now, ends) if look else None
        return self._blocking(length)

    def _scroll_action(self, stride: int, steps: int, ticks: int) -> float:
        """Scroll the memory by ``stride`` bytes, ``steps`` times, at ``ticks`` for each step."""
        if stride * steps % (len(self.ram.dots) // 8):
            self.report("a scroll action: no source settles the addresses after it")
        self._screen.paste(self._screen.seen_from(stride * steps))
        self._shift = Shift(stride, steps, ticks * self._tick, self.now)
        return self._blocking(steps * ticks * self._tick)

    def _define_window(self, number: int, create: int) -> Reading:
        if not create:
            self._screen.delete(number)
            return self.timing.byte
        columns, bands = self.ram.width, self.ram.height // 8
        left, top = yield from self._read(between(0, columns - 1, 2), between(0, bands - 1, 2))
        width, height = yield from self._read(
            between(1, columns - left, 2), between(1, bands - top, 2)
        )
        self._screen.define(number, left, top * 8, width, height * 8)
        return self.timing.byte

    # Images

    def _image_at_cursor(self, width: int, bands: int, _: int) -> Reading:
        return self._image(self._screen.window.x, self._screen.window.y, width, bands * 8)

    def _image_at_pixel(self, x: int, y: int, width: int, height: int, _: int) -> Reading:
        return self._image(*self._screen.place(x, y), width, height)

    def _image(self, left: int, top: int, width: int, height: int) -> Reading:
        """Read an image column by column, and draw each byte as it arrives."""
        busy, column = self.timing.byte, self._screen.column
        for x in range(left, left + width):
            for y in range(0, height, 8):
                column(x, top + y, DOTS[(yield busy)][: height - y])
                busy = self.timing.graphic
        return busy

    def _stored(self, source: int) -> bytes | bytearray:
        return self._screen.to_bytes() if source == DISPLAY_MEMORY else self.eeprom.flash

    def _copy_to_cursor(
        self, source: int, address: int, stride: int, width: int, bands: int, _: int
    ) -> float:
        place = self._screen.window.x, self._screen.window.y
        return self._copy(place, source, address, stride, (0, 0), (width, bands * 8))

    def _copy_to_pixel(self, x: int, y: int, source: int, address: int, *rest: int) -> float:
        stride, left, top, width, height, _ = rest
        place = self._screen.place(x, y)
        return self._copy(place, source, address, stride, (left, top), (width, height))

    def _copy(
        self, place: Point, source: int, address: int, stride: int, corner: Point, size: Point
    ) -> float:
        """Copy part of a stored image to ``place``.

        The part has ``size`` pixels and starts at ``corner`` of the stored image. ``stride`` is the
        height of the whole stored image, in bytes.
        """
        if source == DISPLAY_MEMORY and not stride:
            stride = self.ram.height // 8
        data, (band, skipped) = self._stored(source), divmod(corner[1], 8)
        bands = math.ceil((skipped + size[1]) / 8)
        for offset in range(size[0]):
            start = address + (corner[0] + offset) * stride + band
            if start + bands > len(data):
                self.report("a stored image that runs past the end of its memory")
                break
            (dots,) = columns_of(bytes(data[start : start + bands]), bands)
            self._screen.column(place[0] + offset, place[1], dots[skipped : skipped + size[1]])
        return self.timing.area
