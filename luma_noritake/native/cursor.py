"""The gu family's text cursor, for typing and for the underscore."""

from collections.abc import Callable
from enum import Enum

from luma_noritake import arguments
from luma_noritake.arguments import Point
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.native import text
from luma_noritake.native.surface import Surface
from luma_noritake.protocol import gu
from luma_noritake.protocol.command import Command
from luma_noritake.protocol.dialect import Style, cursor_row
from luma_noritake.session.gu import GuSession
from luma_noritake.session.worker import Worker


class Step(Enum):
    LEFT = 0x08
    RIGHT = 0x09
    DOWN = 0x0A
    HOME = 0x0B
    UP = 0x0C
    LINE_START = 0x0D


class Cursor:
    """Stands on a character cell, and stays there while other calls draw."""

    def __init__(self, session: GuSession, worker: Worker, surface: Callable[[], Surface]) -> None:
        self._session = session
        self._worker = worker
        self._surface = surface
        self._flags = 0

    @property
    def position(self) -> Point:
        """The top-left corner of its cell."""
        return self._session.state.cursor

    def move_to(self, xy: Point, font: str | None = None) -> None:
        """Go to the cell with this top-left corner, perhaps in another font."""
        style = self._style
        if font is not None:
            style = text.find_style(self._session.model, font)
        position = arguments.point(xy)
        self._require_upright()
        if not self._fits(position, style):
            width, height = self._session.model.size
            raise ArgumentError(
                f"A {style.font.name} cursor goes from (0, 0) to "
                f"({width - style.font.width - style.spacing}, {height - style.font.line_height}), "
                f"not to {position}."
            )
        with self._worker.turn():
            self._session.state.cursor, self._session.state.cursor_style = position, style
            self._place()

    def move(self, step: Step | str) -> None:
        """Go one cell, home, or to the start of the line. At an edge it stays."""
        step = arguments.choice(Step, step)
        self._require_upright()
        with self._worker.turn():
            (x, y), font = self.position, self._style.font
            across, down = font.width + font.gap, font.line_height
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
                self._session.order(
                    [*self._arrival(), gu.CURSOR_STEP(self._session.timing, step.value)]
                )
            # No source says how far the module steps, so the position is sent as well.
            self._session.state.cursor = target
            self._place()

    def write(self, string: str) -> None:
        """Type at the cursor, and move it on as far as the glass allows."""
        lines = text.text_lines(string)
        self._require_upright()
        with self._worker.turn():
            x, y = self.position
            for row, line in enumerate(lines):
                if row:
                    x, y = 0, y + self._style.font.line_height
                self._session.draw(text.write(self._surface(), (x, y), [line], self._style))
                x += text.measure(self._session.model, line, self._style)[0]
            width, height = self._session.model.size
            font = self._style.font
            self._session.state.cursor = (
                min(x, width - font.width - font.gap),
                min(y, height - font.line_height),
            )
            self._place()

    def clear_line(self) -> None:
        """Clear from the cursor to the right edge."""
        self._require_upright()
        with self._worker.turn():
            session, (x, y), font = self._session, self.position, self._style.font
            right = session.model.width - 1
            session.state.bits &= ~session.grid.mask((x, y, right, y + font.height - 1))
            self._surface().doubt((x, y, right, cursor_row(y, font)))
            session.draw([*self._arrival(), gu.CLEAR_LINE(session.timing)])

    def show(self, flash: bool = False) -> None:
        """Show the underscore. It slows each byte a little."""
        self._require_upright()
        with self._worker.turn():
            self._flags = gu.UNDERSCORE | (gu.UNDERSCORE_FLASHES if flash else 0)
            self._session.set_underscore(self._underscore())

    def hide(self) -> None:
        with self._worker.turn():
            self._session.set_underscore([])

    @property
    def _style(self) -> Style:
        return self._session.state.cursor_style or text.find_style(self._session.model)

    def _require_upright(self) -> None:
        if self._surface().rotate:
            raise UnsupportedError(
                "The module cannot rotate its cursor. Use rotate=0, or draw one with device.line()."
            )

    def _fits(self, xy: Point, style: Style) -> bool:
        right = xy[0] + style.font.width + style.spacing - 1
        return self._surface().holds((*xy, right, cursor_row(xy[1], style.font)))

    def _arrival(self) -> list[Command]:
        """Other calls move the module's cursor and change its font, so both are set each time."""
        session, (x, y) = self._session, self.position
        session.forget_settings()
        font = session.dialect.font(self._style)
        return [
            *([font] if font else []),
            gu.CURSOR(session.timing, x, cursor_row(y, self._style.font)),
        ]

    def _underscore(self) -> list[Command]:
        mode = gu.WRITE_MODE(self._session.timing, gu.VERTICAL_BYTES | self._flags)
        return [*self._arrival(), mode]

    def _place(self) -> None:
        if self._session.state.underscore:
            self._session.set_underscore(self._underscore())
        else:
            self._session.order(self._arrival())
