"""luma's device contract, for every family."""

import atexit
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

from luma.core.device import device
from PIL import Image

from luma_noritake import arguments
from luma_noritake.clock import Stopwatch
from luma_noritake.errors import Error, log
from luma_noritake.interface.base import Interface
from luma_noritake.interface.foreign import adapt
from luma_noritake.models import Model
from luma_noritake.picture.convert import monochrome
from luma_noritake.protocol.command import Repeat, command
from luma_noritake.session.base import Session
from luma_noritake.session.counters import Counters
from luma_noritake.session.sign import is_shared
from luma_noritake.session.state import BRIGHTEST
from luma_noritake.session.worker import Worker

if TYPE_CHECKING:
    from typing_extensions import Self


def brightness_step(level: int) -> int:
    """luma's 0 to 255 as the module's lit levels, 1 to 7."""
    return 1 + int(arguments.number("level", level, 0, 255)) * BRIGHTEST // 256


class Managed(device, ABC):
    """A luma device that is a context manager, and that reports a failure at exit."""

    width: int
    height: int
    size: tuple[int, int]
    bounding_box: arguments.Box
    rotate: int
    mode: str
    persist: bool
    preprocess: Callable[[Image.Image], Image.Image]

    def _register(
        self, serial_interface: Any, size: tuple[int, int], rotate: int, persist: bool
    ) -> None:
        device.__init__(self, serial_interface=serial_interface)
        device.capabilities(self, *size, rotate)
        self.persist = persist
        # luma's own hook runs after this one, and hides every error.
        atexit.register(self._cleanup_at_exit)

    @abstractmethod
    def cleanup(self) -> None: ...

    def _cleanup_at_exit(self) -> None:
        try:
            self.cleanup()
        except Error as error:
            log.error("%s", error)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.cleanup()


class Display(Managed):
    """
    :param serial_interface: From ``luma_noritake.interface``, one of luma's, or any object with
        ``data()`` and ``cleanup()``.
    :param rotate: Quarter turns clockwise, 0 to 3.
    :param persist: Leave the picture and the effects on the glass at cleanup.
    :param background: Return from ``display`` at once, and paint only the newest frame.
    :param verify: Check now and then that the module is in step, where it can answer.
    :param area_write: Whether the module has graphic area write. By default it is found out.
    :param repaint_every: Seconds between full repaints, to heal a link that cannot answer.

    Other keywords, such as those that luma's tools pass, are ignored.
    """

    model: ClassVar[Model]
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
        **kwargs: Any,
    ) -> None:
        rotate = arguments.integer("rotate", rotate, 0, 3)
        if repaint_every is not None:
            arguments.number("repaint_every", repaint_every, 0.1)
        interface = adapt(serial_interface, self.model)
        try:
            interface.attach(self.model)
            self._session = self._open_session(interface, verify, area_write)
        except BaseException:
            if not is_shared(interface):
                interface.cleanup()
            raise
        self._worker = Worker(self._session)
        self._background = background
        try:
            self.flush()
        except BaseException:
            self._session.close()
            raise
        self._register(serial_interface or interface, self.model.size, rotate, persist)
        self._add_features()
        if background:
            self._worker.add_chore(self._check_while_idle)
        if repaint_every is not None:
            self._repaint_periodically(repaint_every)

    @property
    def counters(self) -> Counters:
        """Frames, drops, bytes, resends and recoveries so far."""
        return self._session.counters

    @property
    def answers(self) -> bool:
        """Whether the module has been heard, which verification and keys need."""
        return self._session.answers

    def display(self, image: Image.Image) -> None:
        """Make the glass equal to the image, sending only what differs."""
        bits = self._session.grid.pack(
            self.preprocess(monochrome(arguments.picture("The frame", image, self.size)))
        )
        if self._background and not self._session.is_recording_here and not self._session.closed:
            self._worker.post(bits)
        else:
            self._worker.show(bits)

    def flush(self) -> None:
        """Return once the glass shows all that was asked for."""
        with self._worker.turn():
            self._session.link.pacer.await_module()

    def show(self) -> None:
        """Turn the glass on."""
        with self._worker.turn():
            self._session.set_lamp(powered=True)

    def hide(self) -> None:
        """Turn the glass off. The picture is kept."""
        with self._worker.turn():
            self._session.set_lamp(powered=False)

    def contrast(self, level: int) -> None:
        """Set the brightness, from 0 for the dimmest lit level to 255."""
        step = brightness_step(level)
        with self._worker.turn():
            self._session.set_lamp(brightness=step)

    def check(self) -> bool:
        """Verify now. Returns False if the module was out of step, and has been repainted."""
        with self._worker.turn():
            self._session.require_live("verify")
            return self._session.check()

    def repaint(self) -> None:
        """Send the picture and the settings again, whatever the module is thought to show."""
        with self._worker.turn():
            self._session.require_live("repaint")
            self._session.repaint()

    def reset(self) -> None:
        """Return to a blank glass at full brightness, with no effects."""
        with self._worker.turn():
            self._session.require_live("reset")
            self._session.reset()

    def command(self, *cmd: int) -> None:
        """Send raw bytes, slowly enough for any command that does not write EEPROM."""
        data = bytes(arguments.integer("A byte", byte, 0, 0xFF) for byte in cmd)
        session, timing = self._session, self.model.timing
        slowest = max(timing.clear_line, timing.area, timing.reset)
        with self._worker.turn():
            session.state.unknown = session.grid.full
            session.forget_settings()
            session.order(
                [command("raw bytes", data, slowest, repeat=Repeat.NEVER)] if data else []
            )

    def data(self, data: Any) -> None:
        """The same as ``command``: these modules have no data line."""
        self.command(*data)

    def cleanup(self) -> None:
        """Finish sending and release the bus. Unless ``persist`` is set, blank the glass first."""
        atexit.unregister(self._cleanup_at_exit)
        try:
            self._worker.finish(self._farewell, self.persist)
        finally:
            self._close_features()

    @abstractmethod
    def _open_session(
        self, interface: Interface, verify: bool, area_write: bool | None
    ) -> Session: ...

    def _add_features(self) -> None:
        """Create the family's own objects, such as its keypad."""

    def _close_features(self) -> None:
        """End whatever waits on the family's own objects."""

    def _end_effects(self) -> None:
        """Stop what the module is doing by itself."""

    def _farewell(self) -> None:
        session = self._session
        if self.persist:
            # Nothing will be left to wake the glass, or to put it right.
            session.rest(None)
            if session.verify:
                session.check()
        else:
            session.set_lamp(powered=False)
            self._end_effects()
            session.show(0)

    def _check_while_idle(self) -> None:
        if self._session.verify and self._session.check_is_due(sent=False, idle=True):
            self._session.check()

    def _repaint_periodically(self, seconds: float) -> None:
        stopwatch = Stopwatch(self._session.link.clock)

        def repaint_if_due() -> None:
            if stopwatch.elapsed >= seconds:
                self._session.repaint()
                stopwatch.restart()

        self._worker.add_chore(repaint_if_due, min(seconds, 0.25))
