"""luma's device contract, for every family."""

import os
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from PIL import Image

from luma_noritake import arguments
from luma_noritake.clock import Stopwatch
from luma_noritake.device.framing import Framing
from luma_noritake.device.managed import Managed
from luma_noritake.interface.foreign import adapt
from luma_noritake.models import Model
from luma_noritake.native.batch import Batch
from luma_noritake.native.surface import Surface
from luma_noritake.picture.convert import Dither
from luma_noritake.session.base import Session
from luma_noritake.session.condition import Condition
from luma_noritake.session.handle import Handle
from luma_noritake.session.options import Options
from luma_noritake.session.state import Counters


class Display(Managed):
    """The half of ``Device`` that luma knows: frames, brightness and power."""

    #: The facts about this part, such as its size, fonts and buses.
    model: ClassVar[Model]
    #: Where several modules can share a line, the class that makes one display of them.
    _grid: ClassVar[type[Managed] | None] = None
    _session_class: ClassVar[type[Session]]
    _session: Session

    def __init__(
        self,
        serial_interface: Any = None,
        *,
        rotate: int = 0,
        persist: bool = False,
        background: bool = False,
        verify: bool = True,
        area_write: bool | None = None,
        repaint_every: float | None = None,
        plain: bool = False,
        bitmaps: bool = False,
        bottom_origin: bool = False,
        slowdown: float = 1,
        trace: str | os.PathLike[str] | None = None,
        dither: Dither | str = Dither.AUTO,
        frame_size: tuple[int, int] | None = None,
        frame_mode: str = "1",
        enlarge: bool = False,
        crop: bool = False,
        negative: bool = False,
        orbit: float | None = None,
        **kwargs: Any,
    ) -> None:
        rotate = arguments.integer("rotate", rotate, 0, 3)
        for name, seconds in (("repaint_every", repaint_every), ("orbit", orbit)):
            if seconds is not None:
                arguments.number(name, seconds, 0.1)
        framing = Framing(self.model.size, frame_size, frame_mode, enlarge, crop, dither)
        slowdown = arguments.number("slowdown", slowdown, 1, 100)
        address = getattr(self, "address", 0)
        options = Options(
            verify, area_write, plain, bitmaps, bottom_origin, slowdown, trace, address
        )
        interface = adapt(serial_interface, self.model)
        # A device that an exit handler makes gets no exit hook to paint its last frame.
        main = threading.main_thread()
        self._background = background and (main.is_alive() or main != threading.current_thread())
        self._handle = Handle(self._session_class, interface, self.model, options)
        self._session = self._handle.session
        self._register(serial_interface or interface, framing, rotate, persist)
        self._add_features()
        if background:
            self._handle.add_chore(self._check_while_idle)
        if repaint_every is not None:
            self._every(repaint_every, self._session.repaint)
        if orbit is not None:
            self._handle.run(self._session.orbit)
            self._every(orbit, self._session.orbit)
        if negative:
            self.negative()

    @property
    def counters(self) -> Counters:
        """The ``frames``, ``drops``, ``bytes``, ``resends`` and ``recoveries`` so far."""
        return self._session.counters

    @property
    def answers(self) -> bool:
        """Whether the module has been heard, which verification and keys need."""
        return self._session.answers

    def display(self, image: Image.Image) -> None:
        """Make the glass equal to the image, sending only what differs.

        :param image: A Pillow image of the device's ``size``, in any mode. Greys and colours become
            dots as ``dither`` says, and transparency is dark.
        :raises ArgumentError: It is no image, or has another size.
        """
        handle, session, state = self._handle, self._session, self._handle.state
        bits = session.grid.pack(self._picture_of(image))
        if handle.caller.block:
            handle.caller.block.collected = Batch(bits)
        elif (
            not self._background
            and handle.is_settled
            and (bits, 0, None) == (state.bits, state.unknown, state.scroll)
            and not (session.verify and session.check_is_due(sent=False))
        ):
            session.tally.frames += 1
        else:
            self._send_frame(partial(session.show, bits, partial(session.paint, bits)))

    def negative(self, on: bool = True) -> None:
        """Swap lit and dark on the whole glass, now and for all that is drawn later.

        Except on the GU96x8M, the host does this, so text goes as bitmaps meanwhile.

        :param on: False returns to the usual picture.
        :raises UnsupportedError: A macro is being recorded. Only the GU96x8M's macros can do this.
        """
        self._handle.run(lambda: self._session.set_negative(bool(on)))

    def flush(self) -> None:
        """Return once the glass shows all that was asked for."""
        self._handle.run(self._session.link.pacer.await_module)

    def show(self) -> None:
        """Turn the glass on. If it is on already, this returns at once."""
        self._set_lamp("powered", True, self._session.set_power)

    def hide(self) -> None:
        """Turn the glass off. The picture is kept."""
        self._set_lamp("powered", False, self._session.set_power)

    def contrast(self, level: int) -> None:
        """Set the brightness. If that changes nothing, this returns at once.

        :param level: From 0, the module's dimmest lit level, to 255.
        :raises ArgumentError: The level is out of range.
        """
        self._set_lamp("brightness", self._brightness_step(level), self._session.set_brightness)

    def check(self) -> bool:
        """Ask the module now whether it has received everything, and repaint it if not.

        :returns: False if it was out of step. True also where it cannot answer.
        """
        return self._handle.run(self._session.check)

    def repaint(self) -> None:
        """Send the picture and the settings again, whatever the module is thought to show."""
        self._handle.run(self._session.repaint)

    def reset(self) -> None:
        """Return to a blank glass at full brightness, with no effects."""
        self._handle.run(self._session.reset)

    def command(self, *cmd: int) -> None:
        """Send raw bytes, slowly enough for any command that does not write EEPROM.

        The next frame repaints the whole glass. Nothing stops these bytes from writing EEPROM.

        :param cmd: The bytes, each from 0 to 255.
        :raises ArgumentError: One is out of range.
        """
        data = bytes(arguments.integer("A byte", byte, 0, 0xFF) for byte in cmd)
        session = self._session
        commands = [session.dialect.raw(data)] if data else []

        def send() -> None:
            session.lose_track()
            session.send(commands)

        self._handle.run(send)

    def data(self, data: Any) -> None:
        """The same as ``command``, since these modules have no data/command line.

        :param data: A sequence of bytes, each from 0 to 255.
        :raises ArgumentError: One is out of range.
        """
        self.command(*data)

    def _surface(self) -> Surface:
        return Surface(self._session, self.rotate)

    def _send_frame(self, show: Callable[[], None]) -> None:
        handle, session = self._handle, self._session
        waits = handle.caller.recording or session.condition is Condition.CLOSED
        send = handle.post if self._background and not waits else handle.call
        send(show)

    def _set_lamp(self, name: str, value: Any, send: Callable[[Any], None]) -> None:
        """Programs set these before every frame, so a repeat must not wait for the last one."""
        state = self._handle.state
        unchanged = self._handle.is_settled and getattr(state, name) == value
        if unchanged and name in state.certain and self._session.resting is None:
            self._session.idle.restart()
        else:
            self._handle.run(partial(send, value), overtakes=True)

    def _close(self, keep_picture: bool) -> None:
        try:
            self._handle.close(partial(self._last_turn, keep_picture), keep_picture)
        finally:
            if self._session.condition is Condition.CLOSED:
                self._unregister()
                self._close_features()

    def _brightness_step(self, level: int) -> int:
        """luma's 0 to 255 as one of the module's lit levels, which start at 1."""
        return 1 + int(arguments.number("level", level, 0, 255)) * self._session.brightest // 256

    def _add_features(self) -> None:
        """Create the family's own objects, such as its keypad."""

    def _close_features(self) -> None:
        """End whatever waits on the family's own objects."""

    def _end_effects(self) -> None:
        """Stop what the module is doing by itself."""

    def _last_turn(self, keep_picture: bool) -> None:
        session = self._session
        if keep_picture:
            # Nothing will be left to wake the glass, or to put it right.
            session.rest(None)
            if session.verify:
                session.check()
        else:
            session.set_power(False)
            self._end_effects()
            session.blank()

    def _check_while_idle(self) -> None:
        if self._session.verify and self._session.check_is_due(sent=False, idle=True):
            self._session.check(routine=True)

    def _every(self, seconds: float, chore: Callable[[], None]) -> None:
        stopwatch = Stopwatch(self._session.link.clock)

        def run_if_due() -> None:
            if stopwatch.elapsed >= seconds:
                chore()
                stopwatch.restart()

        self._handle.add_chore(run_if_due, min(seconds, 0.25))
