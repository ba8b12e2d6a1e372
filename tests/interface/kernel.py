"""The kernel's devices, faked at the libraries' lowest calls, in front of a simulated module."""

import ctypes
import errno
import fcntl
import os
from contextlib import suppress
from functools import cached_property
from unittest.mock import Mock, create_autospec

import pytest
from PIL import Image

from luma_noritake.interface import i2c, parallel, spi
from luma_noritake.simulator import create_module
from luma_noritake.support.clock import RealClock
from tests.support import DANGEROUS, columns_of

gpiod, smbus2, spidev = map(pytest.importorskip, ("gpiod", "smbus2", "spidev"))
Direction, Edge, Value = gpiod.line.Direction, gpiod.line.Edge, gpiod.line.Value

MB, RES, IRQ, ENABLE, SCK, SIN = 5, 6, 13, 19, 11, 10
DATA = [2, 3, 4, 17, 27, 22, 23, 24]
_SPIDEV, _SMBUS, _CHIP, _REQUEST = spidev.SpiDev, smbus2.SMBus, gpiod.Chip, gpiod.LineRequest
_IOCTL, _SPI_DESCRIPTOR = fcntl.ioctl, 9999


class _Transfer(ctypes.Structure):
    """struct spi_ioc_transfer, as linux/spi/spidev.h has it."""

    _fields_ = (
        *[(name, ctypes.c_uint64) for name in ("tx_buf", "rx_buf")],
        *[(name, ctypes.c_uint32) for name in ("len", "speed_hz")],
        ("delay_usecs", ctypes.c_uint16),
        *[(name, ctypes.c_uint8) for name in ("bits_per_word", "cs_change")],
        ("rest", ctypes.c_uint32),
    )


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
        spi_mode=0,
        i2c_address=0x38,
        **menu,
    ):
        self.module = create_module(model, bus, **menu)
        self.clock = clock or RealClock()
        self.falling, self.lsb_first, self.busy_high = falling, lsb_first, busy_high
        self.spi_mode, self.i2c_address = 2 if falling else spi_mode, i2c_address
        self.nacks = self.resets = self.spi_calls = 0
        #: The error of every call to the I2C adapter until it is opened again.
        self.i2c_failure = None
        #: spidev's buffer, of which each transfer takes 128 bytes on arm64. None: no messages.
        self.spi_buffer = 4096
        #: Gives the busy pin's level in place of the module, as a faulty wire does.
        self.busy_pin = None
        #: How long each pulse on /RES lasted.
        self.reset_pulses = []
        self._watched, self._pulses_reported, self._reset_since = None, 0, 0
        self.levels = {}
        self._bits = []
        #: Keys to press. The link's thread presses them, since a module is not thread-safe.
        self._presses = []
        self._edge_pipe = ()
        #: Called with each byte on its way in. None loses it.
        self.noise = lambda byte: byte

        self.spi = create_autospec(_SPIDEV, instance=True)
        self.spi.mode = 0
        self.spi.xfer2.side_effect = self.spi.writebytes.side_effect = self._xfer
        self.spi.fileno.return_value = _SPI_DESCRIPTOR
        monkeypatch.setattr(fcntl, "ioctl", self._ioctl)
        monkeypatch.setattr(spidev, "SpiDev", lambda: self.spi)

        monkeypatch.setattr(smbus2, "SMBus", Mock(side_effect=self._open_i2c))

        self.request = create_autospec(_REQUEST, instance=True)
        self.request.get_value.side_effect = lambda pin: Value(int(self.input(pin)))
        self.request.set_values.side_effect = lambda values: [
            self.output(pin, value.value) for pin, value in values.items()
        ]
        self.request.wait_edge_events.side_effect = lambda timeout: self._new_pulses() > 0
        self.request.read_edge_events.side_effect = self._read_edge_events
        self.request_lines = create_autospec(gpiod.request_lines, side_effect=self._request_lines)
        monkeypatch.setattr(gpiod, "request_lines", self.request_lines)
        self.chips = {"/dev/gpiochip0": "raspberrypi-exp-gpio", "/dev/gpiochip4": "pinctrl-rp1"}
        monkeypatch.setattr(gpiod, "Chip", self._chip)
        monkeypatch.setattr(
            "luma_noritake.interface.gpio.glob.glob", lambda pattern: list(self.chips)
        )

    @cached_property
    def smbus(self):
        """Made when it is wanted, since that takes as long as many a test."""
        smbus = create_autospec(_SMBUS, instance=True)
        smbus.write_byte.side_effect = self.i2c_write
        smbus.read_byte.side_effect = self.i2c_read
        return smbus

    @property
    def image(self):
        return self.module.image(self._after(0.2) if self.module.backlog else None)

    def _after(self, seconds):
        self.clock.sleep_until(self.clock.now() + seconds)
        return self.clock.now()

    def _receive(self, byte, at, started=None):
        if (byte := self.noise(byte)) is not None:
            self.module.receive(byte, at, started)

    def _xfer(self, values):
        self.spi_calls += 1
        return self._transfer(values)

    def _ioctl(self, descriptor, request, *arguments):
        if descriptor != _SPI_DESCRIPTOR:
            return _IOCTL(descriptor, request, *arguments)
        (message,) = arguments
        # SPI_IOC_MESSAGE(1) is 40206B00H. Python refuses an argument of over 1,024 bytes.
        assert request == 0x40006B00 + (len(message) << 16)
        assert len(message) <= 1024
        transfers = (_Transfer * (len(message) // 32)).from_buffer_copy(message)
        self.spi_calls += any(each.len for each in transfers)
        if self.spi_buffer is None:
            raise OSError(errno.ENOTTY, "Inappropriate ioctl for device")
        if sum(-(-each.len // 128) * 128 for each in transfers) > self.spi_buffer:
            raise OSError(errno.EMSGSIZE, "Message too long")
        assert not transfers[-1].cs_change, "/SS would stay low after the message"
        for each in transfers:
            assert (each.speed_hz, each.bits_per_word, each.rest) == (0, 0, 0)
            if each.len:
                replies = self._transfer(ctypes.string_at(each.tx_buf, each.len))
                ctypes.memmove(each.rx_buf, bytes(replies), each.len)
            self._after(each.delay_usecs / 1e6)
        return message

    def _transfer(self, values):
        assert self.spi.max_speed_hz <= 100_000
        assert self.spi.mode == self.spi_mode
        order = _reversed if self.lsb_first else int
        replies = []
        for value in values:
            started = self.clock.now()
            at = self._after(8 / self.spi.max_speed_hz)
            replies.append(order((self.module.take_output(at, 1) or b"\0")[0]))
            self._receive(order(value), at, started)
        return replies

    def _open_i2c(self, bus):
        self.i2c_failure = None
        return self.smbus

    def _address(self, address):
        if self.i2c_failure:
            raise OSError(self.i2c_failure, "No such device")
        at = self._after(19 / 100_000)
        if address != self.i2c_address or self.nacks:
            self.nacks = max(self.nacks - 1, 0)
            raise OSError(errno.EREMOTEIO, "Remote I/O error")
        return at

    def i2c_write(self, address, value):
        self.module.run_until(self._address(address))
        while self.module.holds_clock:
            self.clock.sleep_until(self.module.next_work)
            self.module.run_until(self.clock.now())
        self._receive(value, self.clock.now())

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
            if settings.edge_detection is Edge.FALLING:
                self._watched = pin
                self.request.fd, _ = self._edge_pipe = os.pipe()
                self.request.release.side_effect = lambda: list(map(os.close, self._edge_pipe))
                os.set_blocking(self.request.fd, False)
        return self.request

    def press(self, code):
        """gpiod's file descriptor is readable from now until the pulse has been read."""
        self._presses.append(code)
        if self._edge_pipe:
            os.write(self._edge_pipe[1], b"!")

    def _new_pulses(self):
        now = self.clock.now()
        while self._presses:
            self.module.press(self._presses.pop(), now)
        return self.module.irq_pulses(now) - self._pulses_reported if self._watched == IRQ else 0

    def _read_edge_events(self):
        count = self._new_pulses()
        assert count, "the read would block"
        self._pulses_reported += count
        if self._edge_pipe:
            with suppress(BlockingIOError):
                os.read(self.request.fd, count)
        return [object()] * count

    # The rest is also an RPi.GPIO-style object.

    LOW, HIGH, IN, OUT, FALLING = 0, 1, "in", "out", "falling"

    def setup(self, pin, direction, initial=0):
        self.levels[pin] = initial

    def setwarnings(self, on):
        pass

    def cleanup(self, pins):
        self.released = pins

    def input(self, pin):
        if pin == IRQ:
            return True  # Its pulse lasts a microsecond, and no sample meets it.
        assert pin == MB
        if self.busy_pin:
            return self.busy_pin()
        return self.module.busy(self.clock.now()) == self.busy_high

    def add_event_detect(self, pin, edge):
        self._watched = pin if edge == self.FALLING else None

    def remove_event_detect(self, pin):
        self._watched = None

    def event_detected(self, pin):
        return bool(self._new_pulses() and self._read_edge_events())

    def output(self, pin, level):
        level, before = bool(level), bool(self.levels[pin])
        self.levels[pin] = level
        if level == before:
            return
        if pin == RES and not level:
            self._reset_since = self.clock.now()
        elif pin == RES:
            self.resets += 1
            self.reset_pulses.append(self.clock.now() - self._reset_since)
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


def paced(interface, board):
    interface.clock = board.clock
    return interface


def with_busy_pin(name, wired, **options):
    bus = {"spi": spi, "i2c": i2c, "parallel": lambda **more: parallel(DATA, ENABLE, **more)}[name]
    return paced(bus(busy=MB, gpio=wired, **options), wired)


def assert_draws(kind, interface, board, answers):
    picture = Image.new("1", kind.model.size)
    picture.paste(columns_of((40, 8), DANGEROUS), (60, 3))
    with kind(interface, persist=True) as device:
        device.text((0, 0), "text")
        device.display(picture)
        assert (device.answers, device.check()) == (answers, True)
    module = board.module
    assert board.image.tobytes() == picture.tobytes()
    assert (module.overruns, module.undefined, module.eeprom_writes) == (0, [], 0)
