"""Macros: calls recorded into the module's EEPROM, to be run with one byte or at power-up."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from PIL import Image

from luma_noritake.driver.protocol.command import Command, link_time
from luma_noritake.driver.session.features import Features
from luma_noritake.driver.session.handle import Handle
from luma_noritake.driver.session.state import State
from luma_noritake.errors import ArgumentError, log
from luma_noritake.native.store import Progress, Store
from luma_noritake.native.surface import Surface
from luma_noritake.picture.choices import Dither
from luma_noritake.picture.convert import centred
from luma_noritake.picture.fit import scaled_down, size_to_fit
from luma_noritake.support import arguments

#: The most bytes in one macro, since its length is sent as one byte.
LONGEST = 255
#: The number of the macro that runs at power-up.
_BOOT = 0


class _Stored(NamedTuple):
    """A macro that this program stored."""

    size: int
    seconds: float
    #: The state in which the macro leaves the module. None for a splash picture.
    result: State | None


class Macros(ABC):
    """The macro calls that the gu and sign families share. Macro 0 runs at power-up."""

    _count: int

    def __init__(
        self, handle: Handle, features: Features, store: Store, surface: Callable[[], Surface]
    ) -> None:
        self._handle, self._session, self._store = handle, handle.session, store
        self._features, self._surface = features, surface
        self._timing = handle.session.timing
        self._stored: dict[int, _Stored] = {}

    @contextmanager
    def record(self, number: int, progress: Progress | None = None) -> Iterator[None]:
        """Record the calls in a ``with`` block as a macro, and store it. Writes EEPROM.

        The calls are not run, so the display does not change. Only this thread's calls are
        recorded.

        On a GU96x8M, or with both ``plain`` and ``bitmaps``, a macro can only write whole columns
        of 8 rows. A warning is logged if the macro will therefore erase dots that it did not draw.
        To avoid that, start the macro with ``clear``, and draw everything that those columns should
        show. In such a macro, ``invert`` also works as if the macro started on a dark display.

        Macro 0 is recorded for a blank display. Any other macro draws on top of whatever is shown
        when it runs, and a repaint keeps the result. When the driver checks for free space, it can
        count only the macros that this program has stored.

        :param number: From 0 to 7, or to 31 on a sign. Macro 0 runs at power-up.
        :param progress: A function that is called now and then with the fraction stored so far,
            from 0 to 1.
        :raises ArgumentError: The macro is over 255 bytes or does not fit beside the others, or
            this program has locked the EEPROM. Nothing is stored.
        :raises UnsupportedError: The block makes a call that cannot be part of a macro.
        """
        number = arguments.integer("The macro number", number, 0, self._count - 1)
        self._store.require_unlocked()
        features, caller = self._features, self._handle.caller
        recording = self._handle.run(lambda: features.new_recording(on_blank_glass=number == _BOOT))
        block = caller.block
        try:
            caller.recording, caller.block = recording, None
            yield
            if caller.recording is not recording:
                return  # This is a child that was forked in the block. Its parent stores the macro.
            self._handle.call(features.finish_recording)
        finally:
            caller.recording, caller.block = None, block
        self._save(number, recording.commands, progress, recording.state)
        if recording.state.erases:
            log.warning(
                "Macro %d will erase dots that it does not draw or only inverts, because it has "
                "to write whole bytes of 8 rows. Draw all that those columns should show in the "
                "macro itself.",
                number,
            )

    def splash(
        self, image: Image.Image, *, shrink: bool = False, progress: Progress | None = None
    ) -> Image.Image:
        """Store a picture for the module to show, centred, at power-up. Writes EEPROM.

        The picture becomes macro 0, so the commands that draw it must fit into 255 bytes.

        :param image: A Pillow image in any mode.
        :param shrink: Scale the picture down until it fits the display and the macro, instead of
            raising an error.
        :param progress: A function that is called now and then with the fraction stored so far,
            from 0 to 1.
        :returns: The picture as it was stored.
        :raises ArgumentError: The picture does not fit the display or the macro, or this program
            has locked the EEPROM.
        """
        picture, commands = self._plan_splash(image, shrink)
        self._save(_BOOT, commands, progress)
        return picture

    def preview_splash(self, image: Image.Image, *, shrink: bool = False) -> Image.Image:
        """Return the picture that ``splash`` would store. Nothing is sent.

        :param image: A Pillow image in any mode.
        :param shrink: Scale the picture down until it fits the display and the macro, instead of
            raising an error.
        :returns: The picture as it would be stored.
        :raises ArgumentError: The picture does not fit the display or the macro.
        """
        return self._plan_splash(image, shrink)[0]

    def erase(self) -> None:
        """Erase every macro. Writes EEPROM.

        :raises ArgumentError: This program has locked the EEPROM.
        """
        self._store.write(self._erase_command())
        self._stored.clear()

    def _plan_splash(self, image: Image.Image, shrink: bool) -> tuple[Image.Image, list[Command]]:
        surface, session = self._surface(), self._session
        width, height = surface.size
        image = arguments.picture("A splash", image)
        if not shrink and (image.width > width or image.height > height):
            raise ArgumentError(
                f"The picture is {image.width}x{image.height}, and the display {width}x{height}. "
                "Make it smaller, or pass shrink=True."
            )
        image, scale = scaled_down(image, size_to_fit(image.size, (width, height))), 1.0
        while True:
            size = max(round(image.width * scale), 1), max(round(image.height * scale), 1)
            # Dithering would cost more bytes than shrinking saves.
            picture = centred(scaled_down(image, size, Dither.THRESHOLD), surface.size)
            bits = session.grid.pack(surface.rotated(picture))
            commands = session.family.macro_painter().paint(0, bits)
            if not shrink or size == (1, 1) or len(self._body(commands)) <= self._room(_BOOT):
                self._checked_body(_BOOT, commands, "Simplify the picture, or pass shrink=True.")
                return picture, commands
            scale *= 0.95

    def _room(self, number: int) -> int:
        """The bytes that are free for this macro. Only this program's macros can be counted."""
        total = self._session.model.macro_bytes
        others = sum(macro.size for other, macro in self._stored.items() if other != number)
        return LONGEST if total is None else min(LONGEST, total - others)

    def _checked_body(self, number: int, commands: list[Command], cure: str) -> bytes:
        body, room = self._body(commands), self._room(number)
        if len(body) > room:
            total = self._session.model.macro_bytes
            shared = f", and all of them together {total}" if total else ""
            raise ArgumentError(
                f"The macro needs {len(body)} bytes and {room} are free: one macro holds "
                f"{LONGEST}{shared}. {cure}"
            )
        return body

    def _save(
        self,
        number: int,
        commands: list[Command],
        progress: Progress | None,
        result: State | None = None,
    ) -> None:
        body = self._checked_body(number, commands, "Draw less, or split it into two macros.")
        self._store.write(self._store_command(number, body), progress)
        seconds = link_time(commands, 0, self._timing.scan + self._timing.cursor)
        self._stored[number] = _Stored(len(body), seconds, result)

    def _running_time(self, number: int, seconds: float | None, unknown: float) -> float:
        """The user's ``seconds``, or else the stored macro's time, or else ``unknown``."""
        if seconds is not None:
            return arguments.number("seconds", seconds, 0, 3600)
        return self._stored[number].seconds if number in self._stored else unknown

    def _result_of(self, number: int) -> State | None:
        return self._stored[number].result if number in self._stored else None

    @abstractmethod
    def _body(self, commands: list[Command]) -> bytes: ...

    @abstractmethod
    def _store_command(self, number: int, body: bytes) -> Command: ...

    @abstractmethod
    def _erase_command(self) -> Command: ...
