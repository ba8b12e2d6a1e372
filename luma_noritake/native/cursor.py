"""The gu family's text cursor, for typing and for the underscore."""

from collections.abc import Callable
from dataclasses import replace
from enum import Enum
from typing import cast

from luma_noritake.driver.protocol import gu
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Style, cursor_row
from luma_noritake.driver.session.gu.features import GuFeatures
from luma_noritake.driver.session.gu.state import GuState
from luma_noritake.driver.session.handle import Handle
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.native import text
from luma_noritake.native.fonts import Fonts, RomFont
from luma_noritake.native.surface import Surface
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support import arguments
from luma_noritake.support.arguments import Point, Size


class Step(Enum):
    """Where ``Cursor.move`` goes. ``HOME`` is the top-left corner of the display."""

    LEFT = 0x08
    RIGHT = 0x09
    DOWN = 0x0A
    HOME = 0x0B
    UP = 0x0C
    LINE_START = 0x0D


def _cell_size(style: Style) -> Size:
    return style.font.width + style.spacing, style.font.line_height


class Cursor:
    """The text cursor, ``device.cursor``. Use it to type text as on a character display.

    The cursor marks one character cell. Other drawing calls do not move it.
    """

    def __init__(
        self, features: GuFeatures, handle: Handle, surface: Callable[[], Surface], fonts: Fonts
    ) -> None:
        self._session, self._features = handle.session, features
        self._handle = handle
        self._surface = surface
        self._fonts = fonts
        self._underscore_flags = 0

    @property
    def position(self) -> Point:
        """The top-left corner of the cursor's cell, as ``(x, y)`` in pixels."""
        return self._callers_state.cursor

    def move_to(
        self,
        xy: Point,
        font: str | None = None,
        *,
        proportional: bool | None = None,
        spacing: int | None = None,
    ) -> None:
        """Move the cursor to a position, and optionally change its font.

        :param xy: The top-left corner of the cursor's cell, in pixels.
        :param font: A name from ``device.fonts``. By default the font does not change.
        :param proportional: Whether narrow characters take less room.
        :param spacing: The dark columns after each character, 1 to 8. If you leave out this or
            ``proportional``, it keeps its value, or takes the new font's default if you give
            ``font``.
        :raises ArgumentError: The cell is not wholly on the display, or a value is out of range.
        :raises UnsupportedError: The device is rotated.
        """
        model = self._session.model
        if font is None:
            old = self._style_in(self._callers_state)
            font = old.font.name
            proportional = old.proportional if proportional is None else proportional
            spacing = old.spacing if spacing is None else spacing
        style = text.find_style(model, font, proportional, spacing)
        position = arguments.point(xy)
        self._require_upright()
        if not self._fits(position, style):
            raise ArgumentError(
                f"A {style.font.name} cursor goes from (0, 0) to {self._last_cell(style)}, "
                f"not to {position}."
            )
        self._handle.run(lambda: self._place(position, style))

    def move(self, step: Step | str) -> None:
        """Move the cursor by one step. A step that would leave the display does nothing.

        :param step: ``"left"``, ``"right"``, ``"up"``, ``"down"``, ``"home"`` or ``"line_start"``.
        :raises UnsupportedError: The device is rotated.
        """
        self._run_upright(self._move, arguments.choice(Step, step))

    def write(
        self,
        string: str | bytes,
        *,
        backwards: bool = False,
        vertical: bool = False,
        rom_codes: bool = False,
    ) -> None:
        """Write text at the cursor, and move the cursor past it.

        Text does not wrap. It is cut off at the edge of the display, and the cursor stops there.

        :param string: Any text, as for ``Device.text``. A newline goes to the start of the next
            line, or with ``vertical`` of the next column.
        :param backwards: Write from right to left, or with ``vertical`` from bottom to top.
        :param vertical: Write from top to bottom, with upright characters.
        :param rom_codes: Take ``string`` as codes of the ROM font, as for ``Device.text``.
        :raises ArgumentError: The font lacks one of the codes.
        :raises UnsupportedError: The device is rotated.
        """
        style = replace(self._style_in(self._callers_state), rom_codes=bool(rom_codes))
        font = self._fonts.rom(style)
        self._run_upright(self._write, font, font.printable(string), backwards, vertical)

    def clear_line(self) -> None:
        """Clear the cursor's line, from the cursor to the right edge of the display.

        :raises UnsupportedError: The device is rotated.
        """
        self._run_upright(self._clear_line)

    def show(self, flash: bool = False) -> None:
        """Show an underscore at the cursor. Drawing is a little slower while it is shown.

        :param flash: Whether the underscore flashes.
        :raises UnsupportedError: The device is rotated.
        """
        self._underscore_flags = gu.UNDERSCORE | (gu.UNDERSCORE_FLASHES if flash else 0)
        self._run_upright(lambda: self._features.set_underscore(self._underscore()))

    def hide(self) -> None:
        """Hide the underscore."""
        self._handle.run(lambda: self._features.set_underscore([]))

    def _run_upright(self, action: Callable[..., None], *values: object) -> None:
        self._require_upright()
        self._handle.run(lambda: action(*values))

    def _move(self, step: Step) -> None:
        (x, y), (across, down) = self._features.state.cursor, _cell_size(self._style)
        target = {
            Step.LEFT: (x - across, y),
            Step.RIGHT: (x + across, y),
            Step.DOWN: (x, y + down),
            Step.HOME: (0, 0),
            Step.UP: (x, y - down),
            Step.LINE_START: (0, y),
        }[step]
        if not self._fits(target, self._style):
            return
        if not self._style.proportional:
            self._session.sender.send(
                [*self._position_and_font(), gu.CURSOR_STEP(self._session.timing, step.value)]
            )
        # No source says how far the module steps, so the position is sent as well.
        self._place(target, self._style)

    def _write(self, font: RomFont, string: str, backwards: bool, vertical: bool) -> None:
        style, (x, y) = self._style, self._features.state.cursor
        (across, down), (last_x, last_y) = _cell_size(style), self._last_cell(style)
        for number, line in enumerate(string.split("\n")):
            if number and vertical:
                x, y = x + across, last_y if backwards else 0
            elif number:
                x, y = last_x if backwards else 0, y + down
            width, height = font.measure(line, vertical)
            if vertical:
                start = x, y + down - 1 if backwards else y
                y += -height if backwards else height
            else:
                start = x + across - 1 if backwards else x, y
                x += -width if backwards else width
            drawing = font.directed_drawing(start, line, style.pen, backwards, vertical)
            self._session.draw(drawing.on(self._surface()))
        self._place((min(max(x, 0), last_x), min(max(y, 0), last_y)), style)

    def _clear_line(self) -> None:
        session, font = self._session, self._style.font
        (x, y), right = self._features.state.cursor, session.model.width - 1
        box = x, y, right, y + font.height - 1
        # With `negative`, `orbit` or `bitmaps`, the module's own command is not used.
        if self._surface().dialect is not session.dialect:
            session.draw(self._surface().shape(AreaEffect.CLEAR, box))
            return
        mask = session.grid.mask(box)
        session.target.note_picture(session.state.bits & ~mask, known=mask)
        self._surface().mark_unknown((x, y, right, cursor_row(y, font)))
        session.draw([*self._position_and_font(), gu.CLEAR_LINE(session.timing)])

    @property
    def _callers_state(self) -> GuState:
        """The state as the calling thread sees it, which may be that of a macro recording."""
        return cast(GuState, self._handle.state)

    @property
    def _style(self) -> Style:
        return self._style_in(self._features.state)

    def _style_in(self, state: GuState) -> Style:
        return state.cursor_style or text.find_style(self._session.model)

    def _require_upright(self) -> None:
        if self._surface().rotate:
            raise UnsupportedError(
                "The module cannot rotate its cursor. Use rotate=0, or draw one with device.line()."
            )

    def _fits(self, xy: Point, style: Style) -> bool:
        last_x, last_y = self._last_cell(style)
        return 0 <= xy[0] <= last_x and 0 <= xy[1] <= last_y

    def _last_cell(self, style: Style) -> Point:
        (width, height), (across, down) = self._session.model.size, _cell_size(style)
        return width - across, height - down

    def _position_and_font(self) -> list[Command]:
        """The commands that set the module's cursor and font to ours.

        They are sent each time, because other calls move the module's cursor and change its font.
        """
        session, (x, y) = self._session, self._features.state.cursor
        session.target.forget_settings()
        dialect, font = cast(gu.GuDialect, session.dialect), self._style.font
        # Modules with A4 firmware cannot change a font's spacing. The font is then selected with
        # its default spacing, because it still sets the size of the underscore and a cleared line.
        select = dialect.font(self._style) or dialect.font(Style(font, font.proportional, font.gap))
        return [cast(Command, select), gu.CURSOR(session.timing, x, cursor_row(y, font))]

    def _underscore(self) -> list[Command]:
        mode = gu.WRITE_MODE(self._session.timing, gu.VERTICAL_BYTES | self._underscore_flags)
        return [*self._position_and_font(), mode]

    def _place(self, position: Point, style: Style) -> None:
        self._features.place_cursor(position, style)
        if self._features.state.underscore:
            self._features.set_underscore(self._underscore())
        else:
            self._session.sender.send(self._position_and_font())
