"""Gets readings of a gu module's I/O port, to which its keys are wired.

With ``auto_send`` the module sends readings unasked. Otherwise it is asked for one after a pulse on
its /IRQ line, or at intervals if that line is not known to work.
"""

from collections.abc import Callable

from luma_noritake.driver.protocol import gu, gu_packets
from luma_noritake.driver.session.condition import Condition
from luma_noritake.driver.session.gu.checks import request
from luma_noritake.driver.session.gu.driver import GuDriver
from luma_noritake.driver.session.handle import Handle
from luma_noritake.errors import LinkTimeoutError, UnsupportedError
from luma_noritake.models import Bus
from luma_noritake.support.clock import Stopwatch

#: The time between polls. Frames are split into commands that take no longer than this either, so a
#: key that is held for twice this time is never missed.
_POLL_SECONDS = 0.03
_SHORTEST_COMMAND = 16
#: After this many unanswered polls in a row, the port is polled only at this longer interval.
_MISSES, _SILENT_POLL_SECONDS = 2, 2.0


class PortWatcher:
    def __init__(self, family: GuDriver, handle: Handle) -> None:
        self._family = family
        self._handle = handle
        self._polled = Stopwatch(family.link.clock)
        self._missed, self._misses = Stopwatch(family.link.clock), 0
        self._started = False
        #: Until /IRQ has pulsed once it may be miswired, so the port is polled as well.
        self.irq_works = False
        self._deferred_reading: int | None = None
        #: Each listener is called with a reading, and with whether the module itself signalled it.
        self.listeners: list[Callable[[int, bool], None]] = []
        self._use_link()

    def _use_link(self) -> None:
        self._link = link = self._family.link
        self._request = request(gu.PORT_READ, link, self._family.timing)
        link.reader.on_auto_send = lambda reading: self._tell(reading, True)

    def require_lines(self) -> None:
        if self._link.interface.bus is Bus.PARALLEL:
            raise UnsupportedError(
                "The parallel bus takes all eight I/O lines. Use a serial bus for keys and I/O."
            )

    def require_replies(self) -> None:
        # A worker process's copy of the device gets another link when it is first used.
        self._handle.open_bus()
        self._use_link()
        self.require_lines()
        if not (self._family.status.answers or self._handle.unopened):
            raise UnsupportedError(
                "The module did not answer at start-up, so it cannot be read. Wire its TXD or SOUT "
                "to the host, and use this package's uart, spi or i2c."
            )

    def start(self) -> None:
        """Start watching if need be, and raise any error that background work has met."""
        if self._handle.caller.recording:
            raise UnsupportedError("A macro cannot wait for keys. Do that outside its with block.")
        self._handle.resume_background_work()
        if self._handle.unopened:
            return
        if not self._started and self._family.status.condition is not Condition.CLOSED:
            self.require_replies()
            self._handle.thread.call(self._begin)
            self._link.interface.expect_keys()

    def _begin(self) -> None:
        if self._started:
            return
        self._started, family = True, self._family
        if not self._link.interface.auto_send:
            fits = int(_POLL_SECONDS / self._link.pacer.cost(family.timing.graphic))
            family.renew_painter(max(min(fits, family.longest or fits), _SHORTEST_COMMAND))
        family.between_commands = self._look_if_due
        self._handle.watch_input(self._look_while_idle, _POLL_SECONDS, self._descriptor)

    def read(self) -> int:
        """Read the port. Call it in a transaction."""
        self._family.targets.require_live("read the port")
        if self._handle.unopened:
            # A worker process is importing the program again, and has no bus yet. The main
            # process has already run this line for real.
            return 0xFF
        reading = self._link.ask(self._request, gu_packets.PORT_TAG)
        if reading is None:
            raise LinkTimeoutError("The module did not answer. Check its power and its cable.")
        self._deferred_reading = None
        self._tell(reading, False)
        return reading

    def _look_if_due(self) -> None:
        # Bytes that are queued or buffered count too: a request has to wait behind them.
        queued = max(self._link.pacer.ready - self._link.clock.now(), 0)
        if self._polled.on_link + queued >= _POLL_SECONDS:
            self._look()

    def _look_while_idle(self) -> None:
        elapsed = self._polled.elapsed
        if elapsed >= _POLL_SECONDS / 2 or self._descriptor() is not None:
            # A simulator's clock may move only when we sleep on it. Move it on, or a simulated key
            # would never be released.
            clock = self._link.clock
            clock.sleep_until(clock.now() + min(elapsed, _POLL_SECONDS) - self._polled.on_link)
            self._look()

    def _descriptor(self) -> int | None:
        """The file descriptor that signals a new reading, or None if the port must be polled."""
        interface = self._link.interface
        if interface.auto_send:
            return interface.input_descriptor()
        return interface.irq_descriptor() if self.irq_works and self._misses < _MISSES else None

    def _look(self) -> None:
        """Collect the readings that the module has sent, or ask it for one if need be."""
        interface = self._link.interface
        if interface.auto_send:
            self._link.reader.collect()
        elif self._misses >= _MISSES and self._missed.elapsed < _SILENT_POLL_SECONDS:
            pass  # Each poll of a dead module holds the frame up for a whole timeout.
        elif (pulsed := interface.has_irq and interface.irq()) or not self.irq_works:
            reading = self._link.ask(self._request, gu_packets.PORT_TAG)
            self._misses = self._misses + 1 if reading is None else 0
            self._missed.restart()
            self.irq_works = self.irq_works or pulsed
            if interface.has_irq and not pulsed:
                # An /IRQ pulse may be about to announce the same press. To avoid reporting it
                # twice, this reading is kept until the next look.
                reading, self._deferred_reading = self._deferred_reading, reading
            if reading is not None:
                self._tell(reading, pulsed)
        self._polled.restart()

    def _tell(self, reading: int, announced: bool) -> None:
        for listener in self.listeners:
            listener(reading, announced)
