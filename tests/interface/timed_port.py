import os

import serial


class TimedPort(serial.Serial):
    """Real pyserial on a pty, with the wire timing and the modem lines that a pty lacks."""

    def __init__(self, module, clock):
        self.module, self.clock = module, clock
        self.free_at, self.stalled = 0, False
        self._master, self._slave = os.openpty()
        super().__init__(os.ttyname(self._slave), module.settings.baudrate)

    def write(self, data):
        count = super().write(data)
        self.free_at = max(self.free_at, self.clock.now())
        for _ in data:
            self.free_at += 10 / self.baudrate
            self.module.receive(os.read(self._master, 1)[0], self.free_at)
        return count

    def read(self, size=1):
        return self.module.take_output(self.clock.now())

    @property
    def cts(self):
        return not self.module.busy(self.clock.now())

    @property
    def out_waiting(self):
        return int(self.stalled)

    def close(self):
        if self.is_open:
            os.close(self._master)
            os.close(self._slave)
        super().close()
