import io
import os
import random

import serial


class TimedPort(serial.Serial):
    """Real pyserial on a pty, with the wire timing and the modem lines that a pty lacks.

    As through an adapter, each write starts up to ``jitter`` late, and CTS is ``stale`` old.
    """

    def __init__(self, module, clock, jitter=0.0, stale=0.0, inverted=False):
        self.module, self.clock = module, clock
        self.free_at, self.stalled, self.writes = 0, False, 0
        self._jitter, self._stale, self._inverted = jitter, stale, inverted
        self._chance = random.Random(1)
        self._travelling = []
        self._level, self._level_due = True, clock.now()
        self._master, self._slave = os.openpty()
        super().__init__(os.ttyname(self._slave), module.settings.baudrate)

    def write(self, data):
        count = super().write(data)
        self.writes += 1
        late = self._chance.choice([0, 1, self._chance.random()]) * self._jitter
        self.free_at = max(self.free_at, self.clock.now() + late)
        for _ in data:
            self.free_at += 10 / self.baudrate
            self._travelling.append((os.read(self._master, 1)[0], self.free_at))
        return count

    def _catch_up(self):
        moment = self.clock.now()
        while self._stale and self._level_due <= moment:
            self._deliver(self._level_due)
            self._level = not self.module.busy(self._level_due)
            self._level_due += self._stale
        self._deliver(moment)
        return moment

    def _deliver(self, moment):
        while self._travelling and self._travelling[0][1] <= moment + 1e-9:
            self.module.receive(*self._travelling.pop(0))

    @property
    def image(self):
        """The glass, once all that was written has had time to run."""
        self.clock.sleep_until(self.free_at + 0.1)
        return self.glass_now()

    def glass_now(self):
        return self.module.image(self._catch_up())

    def read(self, size=1):
        return self.module.take_output(self._catch_up())

    def fileno(self):
        """Replies do not come through the pty, so a wait on it would last to its real deadline."""
        raise io.UnsupportedOperation

    @property
    def cts(self):
        now = self._catch_up()
        ready = self._level if self._stale else not self.module.busy(now)
        return ready != self._inverted

    @property
    def out_waiting(self):
        return int(self.stalled)

    def close(self):
        if self.is_open:
            os.close(self._master)
            os.close(self._slave)
        super().close()
