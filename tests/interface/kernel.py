"""The kernel's devices, faked at the libraries' lowest calls, in front of a simulated module."""

import errno
from unittest.mock import create_autospec

import pytest

from luma_noritake.clock import RealClock
from luma_noritake.simulator import create_module

gpiod, smbus2, spidev = map(pytest.importorskip, ("gpiod", "smbus2", "spidev"))
Direction, Value = gpiod.line.Direction, gpiod.line.Value

MB, RES, IRQ, ENABLE, SCK, SIN = 5, 6, 13, 19, 11, 10
DATA = [2, 3, 4, 17, 27, 22, 23, 24]
_SPIDEV, _SMBUS, _CHIP, _REQUEST = spidev.SpiDev, smbus2.SMBus, gpiod.Chip, gpiod.LineRequest


def _reversed(byte):
    return int(f"{byte:08b}"[::-1], 2)


class Board:
    """A module wired to a host. ``menu`` is what its push button has chosen."""

    def __init__(
        self,
        monkeypatch,
        model,
        bus,
        clock=None,
        *,
        falling=False,
        lsb_first=False,
        busy_high=True,
        **menu,
    ):
        self.module = create_module(model, bus, **menu)
        self.clock = clock or RealClock()
        self.falling, self.lsb_first, self.busy_high = falling, lsb_first, busy_high
        self.nacks = self.resets = 0
        self.levels = {}
        self._bits = []
        #: Keys to press. The link's thread presses them, since a module is not thread-safe.
        self.presses = []
        #: Called with each byte on its way in. None loses it.
        self.noise = lambda byte: byte

        self.spi = create_autospec(_SPIDEV, instance=True)
        self.spi.mode = 0
        self.spi.xfer2.side_effect = self.spi.writebytes.side_effect = self._transfer
        monkeypatch.setattr(spidev, "SpiDev", lambda: self.spi)

        self.smbus = create_autospec(_SMBUS, instance=True)
        self.smbus.write_byte.side_effect = self.i2c_write
        self.smbus.read_byte.side_effect = self.i2c_read
        monkeypatch.setattr(smbus2, "SMBus", create_autospec(_SMBUS, return_value=self.smbus))

        self.request = create_autospec(_REQUEST, instance=True)
        self.request.get_value.side_effect = lambda pin: Value(int(self.input(pin)))
        self.request.set_values.side_effect = lambda values: [
            self.output(pin, value.value) for pin, value in values.items()
        ]
        self.request_lines = create_autospec(gpiod.request_lines, side_effect=self._request_lines)
        monkeypatch.setattr(gpiod, "request_lines", self.request_lines)
        self.chips = {"/dev/gpiochip0": "raspberrypi-exp-gpio", "/dev/gpiochip4": "pinctrl-rp1"}
        monkeypatch.setattr(gpiod, "Chip", self._chip)
        monkeypatch.setattr(
            "luma_noritake.interface.gpio.glob.glob", lambda pattern: list(self.chips)
        )

    @property
    def image(self):
        return (
            self.module.image(self.clock.now() + 0.2)
            if self.module.backlog
            else self.module.image()
        )

    def _after(self, seconds):
        self.clock.sleep_until(self.clock.now() + seconds)
        return self.clock.now()

    def _receive(self, byte, at):
        if (byte := self.noise(byte)) is not None:
            self.module.receive(byte, at)

    def _transfer(self, values):
        assert self.spi.max_speed_hz <= 100_000
        assert (self.spi.mode in (1, 2)) == self.falling
        order = _reversed if self.lsb_first else int
        replies = []
        for value in values:
            at = self._after(8 / self.spi.max_speed_hz)
            replies.append(order((self.module.take_output(at, 1) or b"\0")[0]))
            self._receive(order(value), at)
        return replies

    def _address(self, address):
        at = self._after(19 / 100_000)
        if address != 0x38 or self.nacks:
            self.nacks = max(self.nacks - 1, 0)
            raise OSError(errno.EREMOTEIO, "Remote I/O error")
        return at

    def i2c_write(self, address, value):
        self._receive(value, self._address(address))

    def i2c_read(self, address):
        return self.module.read_byte(self._address(address))

    def _chip(self, path):
        chip = create_autospec(_CHIP, instance=True)
        chip.__enter__.return_value = chip
        chip.get_info.return_value = gpiod.ChipInfo(path, self.chips[path], 54)
        return chip

    def _request_lines(self, path, config, consumer):
        for pin, settings in config.items():
            if settings.direction is Direction.OUTPUT:
                self.levels[pin] = settings.output_value.value
        return self.request

    # The rest is also an RPi.GPIO-style object.

    LOW, HIGH, IN, OUT = 0, 1, "in", "out"

    def setup(self, pin, direction, initial=0):
        self.levels[pin] = initial

    def setwarnings(self, on):
        pass

    def cleanup(self, pins):
        self.released = pins

    def input(self, pin):
        now = self.clock.now()
        while self.presses:
            self.module.press(self.presses.pop(), now)
        return {MB: self.module.busy(now) == self.busy_high, IRQ: not self.module.irq(now)}[pin]

    def output(self, pin, level):
        level, before = bool(level), bool(self.levels[pin])
        self.levels[pin] = level
        if level == before:
            return
        if pin == RES and level:
            self.resets += 1
            self.module.hardware_reset(self.clock.now())
        elif pin == ENABLE and level != self.falling:
            self._receive(
                sum(self.levels[line] << bit for bit, line in enumerate(DATA)), self.clock.now()
            )
        elif pin == SCK and level:
            self._bits.append(self.levels[SIN])
            if len(self._bits) == 8:
                self._receive(
                    int("".join(str(int(bit)) for bit in self._bits), 2), self.clock.now()
                )
                self._bits = []
