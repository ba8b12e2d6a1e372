"""The doctor's access to a device: it sets the pace itself, and automatic recovery is off."""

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
#: Options by their Python names, such as ``{"area_write": False}``. None removes an option.
Settings = Mapping[str, Any]

#: A busy line that is read through USB or a network lags behind. This wait outlasts the lag.
_SETTLING_SECONDS = 0.1


class Pace(NamedTuple):
    """How fast the driver sends, as set by the --slowdown and --latency options."""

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
        #: Makes this module's commands, and its painters, which turn pictures into commands.
        self.driver = session.family
        self.interface, self._pacer = session.link.interface, session.link.pacer
        self.probes = self.driver.probes()
        # Verification is off: its recovery would paint over the fault that we are looking for.
        session.status.verifies = False

    @property
    def buffer(self) -> int:
        """The most bytes that the driver lets wait in the module's receive buffer."""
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
        """Run ``drawing`` on the picture ``bits`` without sending anything.

        Return its commands, and the picture that they would leave.
        """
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
        """Send commands at a pace that may be too fast, and ask the module whether all arrived.

        Return None if the module cannot tell. The question is sent slowly, and only after the
        module has had time to empty its buffer. A request that lost a byte could otherwise turn
        into an EEPROM write.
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
            return False  # In packet mode, the module rejects packets that come too fast.
        finally:
            # Restore the pace on the link's thread, which may still be sending after a Ctrl-C.
            self._handle.call(lambda: setattr(self, "pace", usual))

    def restart(self, pulse_reset: bool = False) -> None:
        """Bring the module from any state to a blank display. ``pulse_reset`` also pulses /RES."""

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
