"""What calls draw on: the module, a notice that covers it, or a macro that is being recorded.

A target applies each change to its state, and returns the commands for it. It sends nothing. A
*notice* is another program's picture. ``state.py`` explains placeholders and unknown pixels.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from luma_noritake.driver.painter import Painter
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Dialect
from luma_noritake.driver.session.rom_text import Character, boxes_around
from luma_noritake.driver.session.state import State
from luma_noritake.driver.session.view import View
from luma_noritake.errors import UnsupportedError
from luma_noritake.picture.bitmap import AreaEffect
from luma_noritake.support.arguments import Box

#: The bytes of the cursor move with which each run of ROM characters starts.
_CURSOR_BYTES = 3


class Target:
    def __init__(
        self, state: State, painter: Painter, dialect: Dialect, longest: int | None = None
    ) -> None:
        self.state = state
        self.painter = painter
        #: The longest command to send, if there is a limit.
        self.longest = longest
        self._dialect, self._grid = dialect, state.view.grid
        #: The commands for the write mode and the font that the module is known to have now.
        self._settings: list[Command] = []

    @property
    def most_characters(self) -> int:
        """How many ROM characters fit into one command."""
        return (self.longest or 255) - _CURSOR_BYTES

    def paint(self, bits: int, view: View | None = None) -> list[Command]:
        """Change to a new picture, and to a new view if one is given. Return the commands."""
        state = self.state
        shown, unknown = state.view.glass(state.bits), state.unknown
        state.bits, state.view = bits, view or state.view
        state.unknown, state.see_through, state.untracked = 0, 0, False
        return self._painted(self.painter.paint(shown, state.view.glass(bits), unknown))

    def paint_around(self, bits: int, spared: int) -> tuple[list[Command], int]:
        """Plan a change to ``bits`` that avoids the ``spared`` pixels where it can.

        Return the commands, and the pixels that they touch. The caller must then update the state
        with ``note_picture``.
        """
        state = self.state
        commands, touched = self.painter.paint_around(state.bits, bits, state.unknown, spared)
        self.note_erased(touched)
        return self._painted(commands), touched

    def paint_part(self, bits: int, mask: int) -> list[Command]:
        """Change to a new picture, of which only the pixels in ``mask`` have been drawn on."""
        state, view = self.state, self.state.view
        shown, state.bits = state.bits, bits
        if not state.unknown:
            return self._painted(self.painter.paint(view.glass(shown), view.glass(bits)))
        # A plan for the whole glass might paint our placeholder glyphs over the module's own.
        box = self._grid.bounds(mask)
        on_glass = box and view.shifted_box(box)
        if on_glass is None or (shown == bits and not state.unknown & self._grid.mask(on_glass)):
            return []
        self.note_picture(bits, known=self._grid.mask(on_glass))
        return self._painted(self.painter.patch(view.glass(bits), on_glass))

    def repaint(self, area: Box, plain: bool, blank: bool = False) -> list[Command]:
        """Paint the rows of ``area`` again. ``blank`` says that the glass is known to be dark.

        ROM characters are sent as characters, since the state has only placeholders for them.
        """
        state, grid = self.state, self._grid
        # The module cannot shift its characters, or make them negative.
        unknown = state.unknown if state.view.is_direct else 0
        runs = state.rom_text.runs(grid, state.bits, unknown, self.most_characters, area)
        bits, text = state.view.glass(state.bits), sum(grid.mask(run.box) for run in runs)
        state.unknown &= ~grid.mask(area) | text
        state.overlays, state.untracked = (), False
        if blank:
            commands = self.painter.paint(0, bits & ~text)
        else:
            # Usually every pixel is sent as picture data. After a start with no reset the user is
            # waiting for the first picture, so its dark margins are cleared by area commands, which
            # is quicker. ``plain`` avoids those commands unless there is ROM text, onto which whole
            # bytes of picture data would spill.
            quick = state.held_back and (runs or not plain)
            patch = self._patch_lit_part if quick else self.painter.patch
            boxes = boxes_around(area, [run.box for run in runs])
            commands = [each for box in boxes for each in patch(bits, box)]
        commands = self._painted(commands)
        for box, style, codes in runs:
            commands += self.missing_settings(self._dialect.text_settings(style) or [])
            commands.append(self._dialect.characters(box[:2], style, codes))
        return commands

    def note_picture(self, bits: int, *, known: int = 0, unknown: int = 0) -> None:
        """Store the picture that a drawing leaves.

        :param known: The pixels that no longer depend on what the glass showed before.
        :param unknown: The pixels where the module may draw other shapes than those in ``bits``.
        """
        state = self.state
        state.bits, state.unknown = bits, state.unknown & ~known | unknown
        state.see_through &= ~known
        state.untracked &= bool(state.unknown)

    def note_erased(self, mask: int) -> None:
        """Note that these pixels are overwritten, which matters if a macro should keep them."""
        self.state.erases |= bool(self.state.see_through & mask)

    def note_character(self, character: Character) -> None:
        """Remember a ROM character, so that a repaint can send it as a character again."""
        self.state.rom_text.add(character)

    def lose_track(self) -> None:
        """Note that the module is about to draw something whose result only it knows."""
        state = self.state
        state.unknown, state.overlays, state.untracked = self._grid.full, (), True
        state.already_sent.clear()
        self.forget_settings()

    def missing_settings(self, settings: list[Command]) -> list[Command]:
        """Return the settings that the module does not have yet. The caller must send them."""
        self.painter.forget()
        missing = [each for each in settings if each not in self._settings]
        self._settings = settings
        return missing

    def forget_settings(self) -> None:
        """Stop assuming that the module has any write mode or font, so they are sent again."""
        self.missing_settings([])

    def _painted(self, commands: list[Command]) -> list[Command]:
        """Pass the painter's commands through, and forget any setting that they may change."""
        if commands and self._settings:
            self._settings = list(filter(self._dialect.outlasts_painting, self._settings))
        return commands

    def _patch_lit_part(self, bits: int, box: Box) -> list[Command]:
        """As ``Painter.patch``, but the dark margins are cleared, if the module can do that."""
        painter, grid, dialect = self.painter, self._grid, self._dialect
        lit = grid.bounds(bits & grid.mask(box))
        dark = boxes_around(box, [lit] if lit else [])
        margins = [dialect.shape(AreaEffect.CLEAR, each) for each in dark]
        if None in margins:
            return painter.patch(bits, box)
        commands = painter.patch(bits, lit) if lit else []
        painter.forget()
        return [*commands, *dialect.drawing_settings(), *filter(None, margins)]


class Recording(Target):
    """A target whose commands are only collected: for a macro, or to learn what a drawing does."""

    def __init__(
        self, state: State, painter: Painter, dialect: Dialect, longest: int | None = None
    ) -> None:
        super().__init__(state, painter, dialect, longest)
        self.commands: list[Command] = []

    def paint_part(self, bits: int, mask: int) -> list[Command]:
        """Paint only the pixels in ``mask`` if possible, as a macro cannot restore the others."""
        commands, touched = self.paint_around(bits, self.state.unknown & ~mask)
        if touched:
            # Those pixels are lost anyway, and a plan that need not avoid them is shorter.
            mask |= touched
            self.forget_settings()
            commands, touched = self.paint_around(bits, self.state.unknown & ~mask)
        self.note_picture(bits, known=mask | touched)
        return commands


class Targets:
    """A session's targets: which one the present call draws on, and which one is on the glass."""

    #: The program's picture.
    live: Target
    #: What the present call draws on. Between calls it is ``live``.
    current: Target
    #: What the glass shows for the moment, in place of ``live``.
    notice: Target | None

    def start(self, live: Target) -> None:
        """Make ``live`` the only target, and drop any notice or recording."""
        self.live, self.current, self.notice = live, live, None

    @property
    def on_glass(self) -> Target:
        return self.notice or self.live

    @property
    def recording(self) -> list[Command] | None:
        """The commands so far if the present call is being recorded, and otherwise None."""
        return self.current.commands if isinstance(self.current, Recording) else None

    @contextmanager
    def drawing_on(self, target: Target) -> Iterator[None]:
        """Make the target ``current`` for the length of a ``with`` block."""
        before, self.current = self.current, target
        try:
            yield
        finally:
            self.current = before

    def require_live(self, action: str) -> None:
        """Refuse an action that cannot be recorded, if a macro is being recorded."""
        if self.recording is not None:
            raise UnsupportedError(f"A macro cannot {action}. Do that outside its with block.")
