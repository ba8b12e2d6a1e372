"""Macros: calls recorded into the module's EEPROM, to be run with one byte or at power-up."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from PIL import Image

from luma_noritake import arguments
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.native.eeprom import Progress, Store
from luma_noritake.native.surface import Surface
from luma_noritake.picture.choices import Dither
from luma_noritake.picture.convert import centred
from luma_noritake.picture.fit import scaled_down, size_to_fit
from luma_noritake.protocol import gu, sign
from luma_noritake.protocol.command import Command, link_time
from luma_noritake.protocol.framing import HEX_PREFIX
from luma_noritake.session.base import Recording
from luma_noritake.session.handle import Handle
from luma_noritake.session.sign import SignSession
from luma_noritake.session.state import State
from luma_noritake.session.view import View

#: The length travels in one byte.
_LONGEST = 255
_BOOT = 0
#: The brightness of a recording that has set none.
_UNTOUCHED = -1


class _Stored(NamedTuple):
    """A macro that this program stored."""

    size: int
    seconds: float
    #: How it leaves the module, if it was recorded.
    result: State | None


class Macros(ABC):
    """Macro 0 runs at power-up."""

    _count: int

    def __init__(self, handle: Handle, store: Store, surface: Callable[[], Surface]) -> None:
        self._handle, self._session, self._store = handle, handle.session, store
        self._surface = surface
        self._timing = handle.session.timing
        self._stored: dict[int, _Stored] = {}

    @contextmanager
    def record(self, number: int, progress: Progress | None = None) -> Iterator[None]:
        """Store this thread's calls in a ``with`` block as a macro, instead of running them. Writes
        EEPROM.

        :param number: From 0 to 7, or to 31 on a sign. Macro 0 runs at power-up.
        :param progress: Called now and then with the part that is stored, from 0 to 1.
        :raises ArgumentError: The macro is over 255 bytes or does not fit beside the others, or
            this program has locked the EEPROM. Nothing is stored.
        :raises UnsupportedError: The block holds a call that a macro cannot make.
        """
        number = arguments.integer("The macro number", number, 0, self._count - 1)
        self._store.require_unlocked()
        session, caller = self._session, self._handle.caller
        self._handle.run(lambda: session.require_live("record another"))
        state = State(
            unknown=0 if number == _BOOT else session.grid.full,
            brightness=_UNTOUCHED,
            view=View(session.grid),
            port_levels=self._handle.state.port_levels,
        )
        block = caller.block
        try:
            caller.block = None
            caller.recording = recording = Recording(state, session.macro_painter())
            yield
            self._handle.call(self._end_recording)
        finally:
            caller.recording, caller.block = None, block
        self._save(number, recording.commands, progress, state)

    def splash(
        self, image: Image.Image, *, shrink: bool = False, progress: Progress | None = None
    ) -> Image.Image:
        """Store a picture, centred, for the module to show at power-up. Writes EEPROM.

        :param image: A Pillow image in any mode.
        :param shrink: Scale the picture down until it fits, rather than refuse it.
        :param progress: Called now and then with the part that is stored, from 0 to 1.
        :returns: The picture as it was stored.
        :raises ArgumentError: It does not fit the display or a macro, or this program has locked
            the EEPROM.
        """
        picture, commands = self._plan_splash(image, shrink)
        self._save(_BOOT, commands, progress)
        return picture

    def preview_splash(self, image: Image.Image, *, shrink: bool = False) -> Image.Image:
        """Find out what ``splash`` would store. Nothing is sent.

        :param image: A Pillow image in any mode.
        :param shrink: Scale the picture down until it fits, rather than refuse it.
        :returns: The picture as it would be stored.
        :raises ArgumentError: It does not fit the display or a macro.
        """
        return self._plan_splash(image, shrink)[0]

    def erase(self) -> None:
        """Erase every macro. Writes EEPROM.

        :raises ArgumentError: This program has locked the EEPROM.
        """
        self._store(self._erase_command())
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
            bits = session.grid.pack(surface.turned(picture))
            commands = session.macro_painter().paint(0, bits)
            if not shrink or size == (1, 1) or len(self._body(commands)) <= self._room(_BOOT):
                self._checked_body(_BOOT, commands, "Simplify the picture, or pass shrink=True.")
                return picture, commands
            scale *= 0.95

    def _end_recording(self) -> None:  # noqa: B027
        """Add what a macro of this family must end with, or refuse it."""

    def _room(self, number: int) -> int:
        total = self._session.model.macro_bytes
        others = sum(macro.size for other, macro in self._stored.items() if other != number)
        return _LONGEST if total is None else min(_LONGEST, total - others)

    def _checked_body(self, number: int, commands: list[Command], cure: str) -> bytes:
        body, room = self._body(commands), self._room(number)
        if len(body) > room:
            total = self._session.model.macro_bytes
            shared = f", and all of them together {total}" if total else ""
            raise ArgumentError(
                f"The macro needs {len(body)} bytes and {room} are free: one macro holds "
                f"{_LONGEST}{shared}. {cure}"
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
        self._store(self._store_command(number, body), progress)
        seconds = link_time(commands, 0, self._timing.scan + self._timing.cursor)
        self._stored[number] = _Stored(len(body), seconds, result)

    def _running_time(self, number: int, seconds: float | None, unknown: float) -> float:
        if seconds is not None:
            return arguments.number("seconds", seconds, 0, 3600)
        return self._stored[number].seconds if number in self._stored else unknown

    def _note_result(self, number: int) -> None:
        """Take what the macro did into the state, so that a recovery brings it back."""
        state, stored = self._session.state, self._stored.get(number)
        self._session.lose_track()
        if stored is None or (result := stored.result) is None:
            return
        state.bits = state.bits & result.unknown | result.bits
        state.replay_commands |= result.replay_commands
        if result.brightness != _UNTOUCHED:
            state.brightness = result.brightness
        if "port" in result.replay_commands:
            state.port_levels = result.port_levels
        now = self._session.link.pacer.ready
        state.effects |= {key: replace(each, since=now) for key, each in result.effects.items()}
        if result.scroll:
            state.scroll = result.scroll._replace(end=state.effects[1].end)

    @abstractmethod
    def _body(self, commands: list[Command]) -> bytes: ...

    @abstractmethod
    def _store_command(self, number: int, body: bytes) -> Command: ...

    @abstractmethod
    def _erase_command(self) -> Command: ...


class GuMacros(Macros):
    """``device.macros`` on a K6xx module with A4 or A8 firmware."""

    _count = 8

    def run(self, number: int, seconds: float | None = None) -> None:
        """Run a stored macro.

        :param number: From 1 to 7.
        :param seconds: How long it keeps the module busy. Needed only for a macro with delays that
            another program stored.
        :raises ArgumentError: A value is out of range, or a macro is being recorded.
        """
        number = arguments.integer("The macro number", number, 1, self._count - 1)
        session, timing = self._session, self._timing

        def run_macro() -> None:
            session.require_live("run another")
            slowest = _LONGEST * (timing.character + timing.scan + timing.cursor)
            busy = self._running_time(number, seconds, slowest)
            session.wake()
            # The macro may have changed the write mode and turned hex mode off.
            after = [gu.plain_mode(timing), *[gu.HEX_MODE(timing)] * session.state.hex_mode]
            session.send([gu.run_macro(timing, number, busy), *after, *session.state.underscore])
            self._note_result(number)

        self._handle.run(run_macro)

    def _body(self, commands: list[Command]) -> bytes:
        body = b"".join(each.data for each in commands) or gu.DUMMY.prefix
        # At power-up hex mode is on, and whether it acts on a stored 60H is unknown.
        return gu.BINARY_MODE.prefix + body if HEX_PREFIX in body else body

    def _store_command(self, number: int, body: bytes) -> Command:
        return gu.store_macro(self._timing, number, body)

    def _erase_command(self) -> Command:
        return gu.ERASE_MACROS(self._timing)


class SignMacros(Macros):
    """``device.macros`` on a sign."""

    _count = sign.MACROS
    _session: SignSession

    def run(self, number: int, seconds: float | None = None) -> None:
        """Start a stored macro. The next call stops it.

        As the last call of a recording, it makes that macro loop or go on to another.

        :param number: From 0 to 31.
        :param seconds: How long to let it run at least. By default, once through if this program
            stored it.
        :raises ArgumentError: A value is out of range.
        """
        number = arguments.integer("The macro number", number, 0, self._count - 1)
        session = self._session

        def run_macro() -> None:
            busy = self._running_time(number, seconds, 0)
            session.wake()
            session.draw([sign.run_macro(number, busy)])
            self._note_result(number)
            session.macro_started = session.recording is None or session.macro_started

        self._handle.run(run_macro)

    def stop(self) -> None:
        """Stop a macro that loops."""
        self._handle.run(self._session.stop_macro)

    def _end_recording(self) -> None:
        session = self._session
        session.send(session.write_modes())
        if any(each.name == sign.run_macro(0, 0).name for each in (session.recording or [])[:-1]):
            raise UnsupportedError("A macro cannot come back from another. Run it last.")
        if session.toggles:
            raise UnsupportedError(
                "A macro must end shown and not negative, because the module only toggles "
                "these. End the block with show() or negative(False)."
            )

    def _body(self, commands: list[Command]) -> bytes:
        body = b"".join(each.data for each in commands)
        return body + sign.separator(self._timing).data if body[-1:] in (b"", b"\x1e") else body

    def _store_command(self, number: int, body: bytes) -> Command:
        return sign.store_macro(self._timing, number, body)

    def _erase_command(self) -> Command:
        return sign.ERASE_MACROS(self._timing)
