"""The two windows, whose effects the module runs by itself while frames keep coming."""

import math
from collections.abc import Sequence
from typing import cast

from PIL import Image

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.gu.features import GuFeatures
from luma_noritake.driver.session.gu.state import GuState, WindowEffect
from luma_noritake.driver.session.handle import Handle
from luma_noritake.errors import ArgumentError, LinkTimeoutError, UnsupportedError
from luma_noritake.native import effects, text
from luma_noritake.native.effects import Corner, Direction, WindowMode, Wipe
from luma_noritake.native.scroll_text import scroll_text
from luma_noritake.native.surface import Surface
from luma_noritake.picture.convert import monochrome
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Box

_PATTERN_SIZE = (16, 16)
#: The repeat counts that mean "for ever".
_ENDLESS_FLASH, _ENDLESS_SCROLL = 0xFF, 0x00
_FASTEST_VERTICAL_SCROLL = 140
#: The codes that make the module's delay command wait until an effect in window 1 ends. For window
#: 2, add 1 to the code.
_AWAIT_SCROLL, _AWAIT_FLASH, _AWAIT_WIPE = 0xF8, 0xFA, 0xFC


def _speed_step(speed: float, speeds: Sequence[int]) -> int:
    """The module's step nearest to a speed. Step 0 halts, so only a speed of zero gets it."""
    step = arguments.nearest_step("speed", speed, speeds)
    return max(step, 1) if speed else 0


class Window:
    """A box in which the module runs an effect by itself, on top of the picture.

    Get one from ``device.window``. You can go on drawing while the effect runs. A window has one
    effect at a time, so starting an effect ends the previous one. ``close`` ends it too, as does
    the end of a ``with`` block.

    Times and speeds are rounded to the nearest that the module offers.
    """

    def __init__(
        self, features: GuFeatures, handle: Handle, surface: Surface, number: int, box: Box
    ) -> None:
        self.number = arguments.integer("The window number", number, 1, 2)
        self.box = arguments.box(box)
        self._glass_box = surface.box_on_glass(self.box)
        if not surface.holds(self._glass_box):
            width, height = surface.size
            raise ArgumentError(
                f"A window must lie within (0, 0, {width - 1}, {height - 1}), not at {self.box}."
            )
        self._session, self._handle, self._surface = handle.session, handle, surface
        self._features, self._timing = features, handle.session.timing
        self._mode = WindowMode.INVERT
        self._pattern = [gu.PATTERN(self._timing, 0), gu.PATTERN_OPTION(self._timing, 0)]

    def pattern(
        self, source: int | Image.Image, *, invert: bool = False, align: Corner | str | None = None
    ) -> "Window":
        """Choose a pattern for the next ``show``, ``flash`` or ``wipe``. Nothing is sent yet.

        This also sets the window's mode to ``"pattern"``.

        :param source: The number of one of the module's patterns, 0 to 15, or a 16x16 Pillow image.
        :param invert: Swap lit and dark in the pattern.
        :param align: The corner of the window to line the pattern up with, such as ``"top_left"``.
        :returns: The window, so that calls can be chained.
        :raises ArgumentError: A value is out of range.
        """
        if isinstance(source, Image.Image):
            rotated = self._surface.rotated(
                monochrome(arguments.picture("A pattern", source, _PATTERN_SIZE))
            )
            columns = rotated.transpose(Image.Transpose.TRANSPOSE).tobytes()
            choice = gu.PATTERN_DATA(self._timing, *columns[0::2], *columns[1::2])
        else:
            choice = gu.PATTERN(self._timing, arguments.integer("The pattern", source, 0, 15))
        # In the option byte, bit 3 inverts, bit 2 aligns, and bits 0 and 1 are the corner.
        option = bool(invert) << 3
        if align is not None:
            corner = arguments.choice(Corner, align)
            option |= 4 | effects.rotated_corner(corner, self._surface.rotate).value
        self._pattern = [choice, gu.PATTERN_OPTION(self._timing, option)]
        self._mode = WindowMode.PATTERN
        return self

    def show(self, mode: WindowMode | str | None = None) -> "Window":
        """Invert, clear or fill the box, or cover it with the pattern, until ``close``.

        :param mode: What the window does to its box: ``"invert"``, ``"clear"``, ``"fill"`` or
            ``"pattern"``. The default is the window's last mode, which starts as ``"invert"``.
        :returns: The window, so that calls can be chained.
        :raises ArgumentError: A value is out of range.
        """
        commands = [*self._mode_commands(mode), gu.WINDOW_SHOW(self._timing)]
        return self._start(commands, lasting=commands)

    def flash(
        self,
        times: int | None = None,
        *,
        on: float = 0.5,
        off: float = 0.5,
        mode: WindowMode | str | None = None,
    ) -> "Window":
        """Flash the box, by switching the window on and off.

        :param times: How many times to flash, from 1 to 254. By default it flashes for ever.
        :param on: The seconds for which the window is on in each flash, 0.015 to 3.5.
        :param off: The seconds for which it is off, in the same range.
        :param mode: What the window does to its box: ``"invert"``, ``"clear"``, ``"fill"`` or
            ``"pattern"``. The default is the window's last mode, which starts as ``"invert"``.
        :returns: The window, so that calls can be chained.
        :raises ArgumentError: A value is out of range.
        """
        count = _ENDLESS_FLASH if times is None else arguments.integer("times", times, 1, 254)
        lit = arguments.nearest_step("on", on, gu.FLASH_SECONDS)
        dark = arguments.nearest_step("off", off, gu.FLASH_SECONDS)
        commands = [
            *self._mode_commands(mode),
            gu.FLASH_SPEED(self._timing, lit << 4 | dark),
            gu.FLASH(self._timing, count),
        ]
        seconds = (times or math.inf) * (gu.FLASH_SECONDS[lit] + gu.FLASH_SECONDS[dark])
        effect = WindowEffect(_AWAIT_FLASH + self.number - 1, seconds, 1)
        return self._start(commands, commands if times is None else [], effect)

    def wipe(
        self, wipe: Wipe | str, *, speed: float = 70, mode: WindowMode | str | None = None
    ) -> "Window":
        """Gradually cover or uncover the box. A covered box stays covered until ``close``.

        :param wipe: A ``Wipe`` or its name, such as ``"cover_right"``.
        :param speed: The speed of the moving edge in pixels a second, up to 315.
        :param mode: What the window does to its box: ``"invert"``, ``"clear"``, ``"fill"`` or
            ``"pattern"``. The default is the window's last mode, which starts as ``"invert"``.
        :returns: The window, so that calls can be chained.
        :raises ArgumentError: A value is out of range.
        """
        wipe = effects.rotated_wipe(arguments.choice(Wipe, wipe), self._surface.rotate)
        step = _speed_step(speed, gu.WIPE_SPEEDS)
        appearance = self._mode_commands(mode)
        commands = [
            *appearance,
            gu.WIPE_SPEED(self._timing, step),
            gu.WIPE(self._timing, wipe.value),
        ]
        distance = effects.wipe_distance(wipe, *self._glass_size)
        effect = WindowEffect(
            _AWAIT_WIPE + self.number - 1, distance, gu.WIPE_SPEEDS[step], gu.WIPE_SPEEDS
        )
        lasting = [*appearance, gu.WINDOW_SHOW(self._timing)] if effects.covers(wipe) else []
        return self._start(commands, lasting, effect)

    def scroll(
        self,
        string: str | bytes,
        direction: Direction | str = Direction.LEFT,
        *,
        speed: float = 70,
        repeat: int | None = None,
        font: str = "5x7",
        proportional: bool | None = None,
        spacing: int | None = None,
        pad: bool = True,
        contents: bool = False,
        rom_codes: bool = False,
    ) -> "Window":
        """Scroll text through the box. Only window 1 can do this.

        The ``-cyrillic`` fonts are only known to hold letters. So a text that also has spaces,
        digits or Latin letters scrolls in the Latin font, and a warning is logged.

        :param string: Up to 255 characters. Text that scrolls left or right may have up to 8 lines.
            Characters that the font lacks are transliterated.
        :param direction: ``"left"``, ``"right"``, ``"up"`` or ``"down"``.
        :param speed: Pixels a second: up to 315 to the left or right, and up to 140 up or down.
        :param repeat: How many times to scroll the text, from 1 to 255. By default it repeats for
            ever.
        :param font: A name from ``device.fonts``.
        :param proportional: Whether narrow characters take less room. By default only the mini font
            is proportional.
        :param spacing: The dark columns after each character, 1 to 8. The default depends on the
            font.
        :param pad: Let the text scroll all the way out of the window before it starts again.
        :param contents: Scroll what is in the box now out of the window, ahead of the text.
        :param rom_codes: Take ``string`` as codes of the ROM font, as for ``Device.text``.
        :returns: The window, so that calls can be chained.
        :raises ArgumentError: A value is out of range.
        :raises UnsupportedError: This is window 2, or the device is rotated.
        """
        if self.number != 1:
            raise UnsupportedError("Only window 1 can scroll. Use device.window(1, box).")
        if self._surface.rotate:
            raise UnsupportedError(
                "The module cannot rotate a scrolling text. Use rotate=0, or luma's viewport."
            )
        direction = arguments.choice(Direction, direction)
        sideways = direction in (Direction.LEFT, Direction.RIGHT)
        speeds = [each for each in gu.SCROLL_SPEEDS if sideways or each <= _FASTEST_VERTICAL_SCROLL]
        step = _speed_step(speed, speeds)
        count = _ENDLESS_SCROLL if repeat is None else arguments.integer("repeat", repeat, 1, 255)
        style = text.find_style(self._session.model, font, proportional, spacing, rom_codes)
        style, lines = scroll_text(self._session.model, string, style, sideways)
        mode = direction.value | bool(contents) << 4 | bool(pad) << 5
        commands = [
            *(self._session.dialect.text_settings(style) or []),
            gu.SCROLL_SPEED(self._timing, step),
            gu.scroll(self._timing, mode, count, b"\r".join(lines)),
        ]
        width, height = self._glass_size
        if sideways:
            distance = max(map(len, lines)) * (style.font.width + style.spacing) + width
        else:
            distance = len(lines) * style.font.line_height + height
        effect = WindowEffect(_AWAIT_SCROLL, distance * (repeat or math.inf), speeds[step], speeds)
        return self._start(commands, commands if repeat is None else [], effect)

    def set_speed(self, speed: float) -> None:
        """Change the speed of the running wipe or scroll.

        :param speed: Pixels a second. Zero pauses the effect.
        :raises ArgumentError: The speed is out of range, or no wipe or scroll is running.
        """
        effect = self._effect
        if effect is None or not effect.speeds:
            raise ArgumentError("This window has no wipe or scroll to speed up. Start one first.")
        step = _speed_step(speed, effect.speeds)
        opcode = gu.SCROLL_SPEED if effect.await_code == _AWAIT_SCROLL else gu.WIPE_SPEED
        self._handle.run(lambda: self._features.change_window_speed(self.number, opcode, step))

    def wait(self, timeout: float | None = None) -> None:
        """Wait until the window's effect has ended. Other threads may draw meanwhile.

        The module does not report the end, so the time is worked out from the datasheet's speeds,
        plus 10%. While a macro is being recorded, this returns at once, and the macro will wait
        instead.

        :param timeout: The most seconds to wait. By default there is no limit.
        :raises ArgumentError: The effect would never end, because it repeats for ever or is paused.
        :raises LinkTimeoutError: The effect did not end within ``timeout``.
        """
        session, effect = self._session, self._effect
        if effect is None:
            return
        if effect.end == math.inf:
            raise ArgumentError(
                "This effect never ends. Give it times=, repeat= or a speed, or call close()."
            )
        clock = session.link.clock
        if self._handle.caller.recording:
            self._handle.run(lambda: self._features.await_window(self.number))
            return
        self._handle.run(lambda: None)  # Raises if the link has failed meanwhile.
        if timeout is not None:
            deadline = clock.now() + arguments.number("timeout", timeout, 0)
            if deadline < effect.end:
                clock.sleep_until(deadline)
                raise LinkTimeoutError(
                    f"The effect needs {effect.end - deadline:.1f} s more. Allow a longer timeout."
                )
        clock.sleep_until(effect.end)

    def close(self) -> None:
        """End the effect, and show the picture under the window again."""
        self._start([], lasting=[])

    def __enter__(self) -> "Window":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def _effect(self) -> WindowEffect | None:
        return cast(GuState, self._handle.state).effects.get(self.number)

    @property
    def _glass_size(self) -> tuple[int, int]:
        left, top, right, bottom = self._glass_box
        return right - left + 1, bottom - top + 1

    def _mode_commands(self, mode: WindowMode | str | None) -> list[Command]:
        if mode is not None:
            self._mode = arguments.choice(WindowMode, mode)
        pattern = self._pattern if self._mode is WindowMode.PATTERN else []
        return [gu.WINDOW_MODE(self._timing, self._mode.value), *pattern]

    def _start(
        self,
        commands: list[Command],
        lasting: list[Command],
        effect: WindowEffect | None = None,
    ) -> "Window":
        """End the window's present effect, and start another with ``commands``, if any.

        ``lasting`` is what a repaint must send to restore the window. It is empty if the effect
        leaves nothing behind.
        """
        features, selection = self._features, gu.select_window(self._timing, self.number)
        # The window is defined again each time, because an uncovering wipe changes its corners.
        corners = gu.define_window(self._timing, self._glass_box)
        wiping = effect is not None and effect.await_code >= _AWAIT_WIPE
        scrolling = effect is not None and effect.await_code == _AWAIT_SCROLL

        def start() -> None:
            # The old effect is usually ended with WINDOW_KILL. Before a wipe that would uncover the
            # box for a moment, so only flashing is stopped, unless the old effect is a scroll.
            gapless = wiping and not (self.number == 1 and features.state.scroll_mask)
            ending = gu.FLASH(self._timing, 0) if gapless else gu.WINDOW_KILL(self._timing)
            features.start_window(
                self.number,
                [selection, ending, *([corners, *commands] if commands else [])],
                replay=[selection, corners, *lasting] if lasting else [],
                effect=effect,
                scrolls_in=self._glass_box if scrolling else None,
            )

        self._handle.run(start)
        return self
