"""A device as the doctor handles it: at a pace of the doctor's choosing, and never healed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from luma_noritake.device import Device
from luma_noritake.device.controls import handle_of
from luma_noritake.driver.painter import Painter
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Event
from luma_noritake.driver.session.target import Recording
from luma_noritake.driver.session.verification import SLOWEST
from luma_noritake.errors import DisconnectedError, LinkError
from luma_noritake.native.surface import Surface

_Result = TypeVar("_Result")
#: Options by their names in Python, such as ``{"area_write": False}``. None leaves one out.
Settings = Mapping[str, Any]

#: Outlasts the age of a busy level that is read through USB or a network.
_SETTLING_SECONDS = 0.1


class Pace(NamedTuple):
    slowdown: float
    latency: float


class DeviceUnderTest:
    """Everything that the doctor's checks may use of the driver."""

    def __init__(self, device: Device) -> None:
        self.device: Any = device
        self._handle = handle_of(device)
        self._session = session = self._handle.session
        self.model, self.options = device.model, session.options
        self.dialect, self.grid = session.dialect, session.grid
        #: Makes the commands and the painters for this module.
        self.driver = session.family
        self.interface, self._pacer = session.link.interface, session.link.pacer
        self.probes = self.driver.probes()
        # A recovery would repaint the very fault that is being looked for.
        session.status.verifies = False

    @property
    def buffer(self) -> int:
        """The bytes that the driver lets wait in the module."""
        return self._pacer.capacity

    @property
    def resends(self) -> int:
        return self._session.link.resends

    @property
    def pace(self) -> Pace:
        return Pace(self._pacer.slowdown, self._pacer.latency)

    @pace.setter
    def pace(self, pace: Pace) -> None:
        self._pacer.slowdown, self._pacer.latency = pace

    def run(self, action: Callable[[], _Result]) -> _Result:
        return self._handle.run(action)

    def surface(self, rotate: int) -> Surface:
        return Surface(self._session, rotate)

    def record(
        self, drawing: Callable[[Surface], list[Command]], bits: int, painter: Painter, rotate: int
    ) -> tuple[list[Command], int]:
        """Return the commands of a drawing on this picture, and the picture after it, unsent."""
        state = self.driver.new_state(bits)
        recording = Recording(state, painter, self.dialect, self.driver.longest)

        def draw() -> list[Command]:
            with self._session.targets.drawing_on(recording):
                return drawing(self.surface(rotate))

        return self.run(draw), state.bits

    def send(self, commands: Sequence[Command]) -> None:
        self.run(lambda: self._session.draw(commands))
        self.device.flush()

    def try_pace(self, commands: Sequence[Command], pace: Pace) -> bool | None:
        """Send at a pace that may be too quick. Returns what the module says of that, if anything.

        The module is asked at a slow pace, and once it has had time to empty its buffer. A request
        that lost a byte could otherwise turn into an EEPROM write.
        """
        usual, timing = self.pace, self.model.timing

        def send_and_ask() -> bool | None:
            try:
                self.pace = pace
                self._session.draw(commands)
                self._pacer.await_module()
            finally:
                self.pace = Pace(max(usual.slowdown, SLOWEST), usual.latency)
                self._pacer.hold((self.buffer + 1) * max(timing.area, timing.character))
            self._pacer.await_module()
            return self.driver.received_everything()

        try:
            return self.run(send_and_ask)
        except DisconnectedError:
            raise
        except LinkError:
            return False  # In packet mode it has refused what came too soon.
        finally:
            # On the link's thread, since after Ctrl-C that may still be sending.
            self._handle.call(lambda: setattr(self, "pace", usual))

    def restart(self, pulse_reset: bool = False) -> None:
        """Return to a blank glass from any state."""

        def restart() -> None:
            self._session.status.note(Event.TIMEOUT if pulse_reset else Event.RESET)
            self._session.reset()

        self._handle.call(restart)

    def is_busy_when_idle(self) -> bool:
        """Whether the busy line says busy although the module has nothing to do."""
        clock = self.interface.clock
        self.device.flush()
        clock.sleep_until(clock.now() + _SETTLING_SECONDS)
        return self.run(self.interface.busy)
