"""A device as the doctor handles it: at a pace of the doctor's choosing, and never healed."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from luma_noritake.device import Device
from luma_noritake.device.controls import driver_of
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.condition import Event
from luma_noritake.driver.session.verification import SLOWEST
from luma_noritake.errors import DisconnectedError, LinkError

_Result = TypeVar("_Result")
#: Options by their names in Python, such as ``{"area_write": False}``. None leaves one out.
Settings = Mapping[str, Any]

#: Outlasts the age of a busy level that is read through USB or a network.
_SETTLING_SECONDS = 0.1


class Pace(NamedTuple):
    slowdown: float
    latency: float


class DeviceUnderTest:
    def __init__(self, device: Device) -> None:
        self.device: Any = device
        self._handle = driver_of(device)
        self.model, self.session = device.model, self._handle.session
        self.interface, self._pacer = self.session.link.interface, self.session.link.pacer
        self.probes = self.session.probes()
        # A recovery would repaint the very fault that is being looked for.
        self.session.verifier.enabled = False

    @property
    def buffer(self) -> int:
        """The bytes that the driver lets wait in the module."""
        return self._pacer.capacity

    @property
    def pace(self) -> Pace:
        return Pace(self._pacer.slowdown, self._pacer.latency)

    @pace.setter
    def pace(self, pace: Pace) -> None:
        self._pacer.slowdown, self._pacer.latency = pace

    def run(self, action: Callable[[], _Result]) -> _Result:
        return self._handle.run(action)

    def send(self, commands: Sequence[Command]) -> None:
        self.run(lambda: self.session.draw(commands))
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
                self.session.draw(commands)
                self._pacer.await_module()
            finally:
                self.pace = Pace(max(usual.slowdown, SLOWEST), usual.latency)
                self._pacer.hold((self.buffer + 1) * max(timing.area, timing.character))
            self._pacer.await_module()
            return self.session.received_everything()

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
            self.session.note(Event.TIMEOUT if pulse_reset else Event.RESET)
            self.session.reset()

        self._handle.call(restart)

    def is_busy_when_idle(self) -> bool:
        """Whether the busy line says busy although the module has nothing to do."""
        clock = self.interface.clock
        self.device.flush()
        clock.sleep_until(clock.now() + _SETTLING_SECONDS)
        return self.run(self.interface.busy)
