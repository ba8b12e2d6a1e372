"""The gu family's two windows, whose effects change the picture but never the display memory."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PIL import Image, ImageChops

from luma_noritake.models import Timing
from luma_noritake.simulator.firmware.base import Handler, Handlers, Reading
from luma_noritake.simulator.firmware.gu.effects import (
    WIPES,
    Flash,
    Motion,
    Region,
    Scroll,
    WipeKind,
)
from luma_noritake.simulator.firmware.gu.patterns import PATTERNS, tiled
from luma_noritake.simulator.firmware.ram import Ram

#: The window modes: what a window does to the area that it covers.
_INVERT, _CLEAR, _FILL, _PATTERN = range(4)
#: The bits of the pattern option.
_PATTERN_INVERTED, _ALIGNED, _AT_TOP, _AT_LEFT = 8, 4, 2, 1
#: The bits of the scroll mode.
_SCROLL_PAD, _SCROLL_CONTENTS, _SCROLL_UNUSED = 0x20, 0x10, 0xCC
_SCROLL_HORIZONTAL, _SCROLL_BACKWARDS = 2, 1

# Times in seconds and speeds in pixels a second, by their numbers in the commands.
_FLASH_TIMES = (0.015, 0.03, 0.045, 0.1, 0.15, 0.2, 0.25, 0.35, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 3.5)
_WIPE_SPEEDS = (0, 17, 35, 52, 70, 87, 105, 122, 140, 157, 175, 192, 210, 227, 245, 262, 315)
_SCROLL_SPEEDS = (0, 35, 70, 105, 140, 175, 210, 245, 315)
_FASTEST_VERTICAL_SCROLL = 140
_SCROLL_BUFFER, _SCROLL_ROWS = 256, 8
_DEFINE_TIME = 60e-6
#: Values of the delay command that wait for an effect to end. Each pair is for windows 1 and 2.
_WAIT_FOR_SCROLL, _WAIT_FOR_FLASH, _WAIT_FOR_WIPE = 0xF8, (0xFA, 0xFB), (0xFC, 0xFD)


@dataclass
class _Window:
    region: Region | None = None
    visible: bool = False
    mode: int = _INVERT
    pattern: bytes = PATTERNS[0]
    pattern_options: int = 0
    flash_times: tuple[float, float] = (0.5, 0.5)
    wipe_speed: float = 70
    flash: Flash | None = None
    wipe: tuple[WipeKind, Motion] | None = None

    def covered(self, at: float) -> Region | None:
        """Return the area that the window covers at the time ``at``, or None if it covers none."""
        shown = self.flash.lit(at) if self.flash and self.flash.remaining(at) else self.visible
        if self.region is None or not shown:
            return None
        if self.wipe is None:
            return self.region
        kind, motion = self.wipe
        left, top, right, bottom = region = kind.covered(self.region, motion.position(at))
        return region if left < right and top < bottom else None

    def paint(self, image: Image.Image, at: float) -> None:
        region = self.covered(at)
        if region is None:
            return
        if self.mode in (_CLEAR, _FILL):
            image.paste(255 if self.mode == _FILL else 0, region)
            return
        source, options = image, self.pattern_options
        if self.mode == _PATTERN:
            edges = region[0 if options & _AT_LEFT else 2], region[1 if options & _AT_TOP else 3]
            source = tiled(self.pattern, image.size, edges if options & _ALIGNED else (0, 0))
        inverted = self.mode == _INVERT or options & _PATTERN_INVERTED
        part = source.crop(region)
        image.paste(ImageChops.invert(part) if inverted else part, region)


class Windows:
    def __init__(
        self,
        ram: Ram,
        timing: Timing,
        report: Callable[[str], None],
        now: Callable[[], float],
        typeset: Callable[[bytes], Image.Image],
    ) -> None:
        """``typeset`` draws a line of text in the selected font."""
        self._ram, self._timing, self._report = ram, timing, report
        self._now, self._typeset = now, typeset
        self.reset()

    def reset(self) -> None:
        self._both = _Window(), _Window()
        self._selected = self._both[0]
        self._scroll: tuple[Scroll, Motion] | None = None
        self._scroll_speed = 70

    def commands(self) -> Handlers:
        return {
            0x80: Handler("select window 1", 0, partial(self._select, 0)),
            0x81: Handler("select window 2", 0, partial(self._select, 1)),
            0x82: Handler("define window", 4, self._define),
            0x83: self._choice("window mode", 4, self._set_mode),
            0x84: Handler("show window", 0, self._show),
            0x85: Handler("kill window", 0, self._kill),
            0x86: Handler("flash window", 1, self._flash),
            0x87: Handler("flash times", 1, self._set_flash_times),
            0x88: self._choice("wipe", len(WIPES), self._wipe),
            0x89: self._choice("wipe speed", len(_WIPE_SPEEDS), self._set_wipe_speed),
            0x8D: self._choice("pattern", len(PATTERNS), self._select_pattern),
            0x8E: Handler("custom pattern", 32, self._set_pattern),
            0x8F: self._choice("pattern option", 16, self._set_pattern_options),
            0x90: Handler("scroll text", 2, self._read_scroll),
            0x91: self._choice("scroll speed", len(_SCROLL_SPEEDS), self._set_scroll_speed),
        }

    def paint(self, image: Image.Image, at: float) -> None:
        if self._scroll:
            scroll, motion = self._scroll
            image.paste(scroll.picture(motion.position(at)), scroll.region)
        for window in self._both:
            window.paint(image, at)

    def moves(self, at: float) -> bool:
        effects = self._scroll, *(window.wipe for window in self._both)
        return any(effect[1].moves(at) for effect in effects if effect) or any(
            window.flash.remaining(at) for window in self._both if window.flash
        )

    def time_left(self, wait: int) -> float:
        """Return the seconds left of the effect that the delay command's value ``wait`` names."""
        effect: Flash | Motion | None = None
        if wait == _WAIT_FOR_SCROLL:
            effect = self._scroll[1] if self._scroll else None
        elif wait in _WAIT_FOR_FLASH:
            effect = self._both[wait & 1].flash
        elif wait in _WAIT_FOR_WIPE:
            wipe = self._both[wait & 1].wipe
            effect = wipe[1] if wipe else None
        else:
            self._report(f"unknown delay {wait:02X}H")
        left = effect.time_left(self._now()) if effect else 0
        if left is None:
            self._report("a wait for an effect that is halted")
        return left or 0

    def _choice(self, what: str, count: int, run: Callable[[int], None]) -> Handler:
        """Return the handler of a command with one parameter, which must be below ``count``."""

        def checked(value: int) -> None:
            if value < count:
                run(value)
            else:
                self._report(f"unknown {what} {value:02X}H")

        return Handler(what, 1, checked)

    def _region_of(self, window: _Window, what: str) -> Region | None:
        """Return the window's region. If that is undefined, report the command ``what``."""
        if window.region is None:
            self._report(f"{what} in a window that is not defined")
        elif window.wipe and not window.wipe[0].covers:
            self._report(f"{what} in a window whose corners an uncover wipe has altered")
        return window.region

    def _select(self, number: int) -> None:
        self._selected = self._both[number]

    def _define(self, left: int, top: int, right: int, bottom: int) -> float:
        box = left, top, right, bottom
        window = self._selected
        # Owners' programs send windows that overhang the glass, and expect them to be clipped.
        right, bottom = min(right, self._ram.width - 1), min(bottom, self._ram.height - 1)
        if right < left or bottom < top:
            self._report(f"a window with reversed corners or off the glass {box}")
        else:
            if not self._ram.holds(box):
                self._report(f"a window past an edge {box}")
            if window.wipe and not window.wipe[0].covers:
                window.visible = False
            window.region, window.wipe = (left, top, right + 1, bottom + 1), None
        return _DEFINE_TIME

    def _set_mode(self, mode: int) -> None:
        self._selected.mode = mode

    def _show(self) -> None:
        if self._region_of(self._selected, "show"):
            self._selected.visible = True

    def _kill(self) -> None:
        window = self._selected
        window.region = window.flash = window.wipe = None
        window.visible = False
        if window is self._both[0]:
            self._scroll = None

    def _flash(self, count: int) -> None:
        window = self._selected
        window.flash = None
        if count and self._region_of(window, "a flash"):
            flashes = math.inf if count == 0xFF else count
            window.flash = Flash(flashes, *window.flash_times, self._now())

    def _set_flash_times(self, value: int) -> None:
        window, now = self._selected, self._now()
        window.flash_times = _FLASH_TIMES[value >> 4], _FLASH_TIMES[value & 15]
        if window.flash:
            window.flash = Flash(window.flash.remaining(now), *window.flash_times, now)

    def _wipe(self, number: int) -> None:
        window, kind = self._selected, WIPES[number]
        if region := self._region_of(window, "a wipe"):
            window.wipe = kind, Motion(kind.distance(region), window.wipe_speed, self._now())
            window.visible = True

    def _set_wipe_speed(self, number: int) -> None:
        window = self._selected
        window.wipe_speed = _WIPE_SPEEDS[number]
        if window.wipe:
            window.wipe[1].set_speed(window.wipe_speed, self._now())

    def _select_pattern(self, number: int) -> None:
        self._selected.pattern = PATTERNS[number]

    def _set_pattern(self, *data: int) -> None:
        self._selected.pattern = bytes(data)

    def _set_pattern_options(self, options: int) -> None:
        self._selected.pattern_options = options

    def _set_scroll_speed(self, number: int) -> None:
        self._scroll_speed = _SCROLL_SPEEDS[number]
        if self._scroll:
            scroll, motion = self._scroll
            motion.set_speed(self._scroll_speed, self._now())
            if motion.moves(self._now()):
                self._check_speed(scroll)

    def _check_speed(self, scroll: Scroll) -> None:
        if scroll.vertical and self._scroll_speed > _FASTEST_VERTICAL_SCROLL:
            self._report(f"a vertical scroll at {self._scroll_speed} pixels a second")

    def _read_scroll(self, mode: int, repeats: int) -> Reading:
        text = bytearray()
        while byte := (yield self._timing.byte):
            if len(text) < _SCROLL_BUFFER:
                text.append(byte)
        if len(text) == _SCROLL_BUFFER:
            self._report(f"a scroll text that with its 00H exceeds {_SCROLL_BUFFER} bytes")
        if mode & _SCROLL_UNUSED:
            self._report(f"scroll mode {mode:02X}H sets an unused bit")
        if region := self._region_of(self._both[0], "a scroll"):
            self._start_scroll(region, mode, repeats, bytes(text))
        return max(len(text), 1) * self._timing.byte

    def _start_scroll(self, region: Region, mode: int, repeats: int, text: bytes) -> None:
        lines = text.removesuffix(b"\r").split(b"\r")
        if mode & _SCROLL_HORIZONTAL and len(lines) > _SCROLL_ROWS:
            self._report(f"a horizontal scroll of {len(lines)} lines")
        contents = self._ram.image().crop(region)
        if not mode & _SCROLL_CONTENTS:
            contents = Image.new("1", contents.size)
        elif self._scroll and self._scroll[0].region == region:
            contents = self._scroll[0].picture(self._scroll[1].position(self._now()))
        scroll = Scroll(
            region,
            contents,
            [self._typeset(line) for line in lines],
            vertical=not mode & _SCROLL_HORIZONTAL,
            backwards=bool(mode & _SCROLL_BACKWARDS),
            pad=bool(mode & _SCROLL_PAD),
        )
        self._check_speed(scroll)
        distance = repeats * scroll.period if repeats else math.inf
        self._scroll = scroll, Motion(distance, self._scroll_speed, self._now())
