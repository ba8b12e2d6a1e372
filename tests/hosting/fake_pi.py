"""A Raspberry Pi 4's kernel devices, faked at the lowest calls that Adafruit's libraries make.

Its I2C bus 1 has a sensor at 48H, and its SPI bus one that inverts each byte. GPIO 5 is held low.
"""

import builtins
import ctypes
import errno
import fcntl
import glob
import os
import pathlib
import struct
from types import SimpleNamespace

import gpiod

#: What has reached the devices.
log = []
absent = set()
#: The addresses that answer on the I2C bus.
i2c_devices = {0x48}
_I2C_SLAVE, _I2C_RDWR, _SPI_MESSAGE = 0x0703, 0x0707, 0x40206B00
_I2C_FILE, _SPI_FILE = 9001, 9002
_open, _os_open, _exists, _ioctl = builtins.open, os.open, os.path.exists, fcntl.ioctl
_glob, _path_glob = glob.glob, pathlib.Path.glob


def _select(address):
    if address not in i2c_devices:
        raise OSError(errno.EREMOTEIO, "Remote I/O error")


class _I2cFile:
    address = None

    def fileno(self):
        return _I2C_FILE

    def write(self, data):
        log.append(f"i2c {self.address:02x} {bytes(data).hex()}".strip())
        _select(self.address)

    def read(self, count):
        _select(self.address)
        return b"\x2a" * count

    def close(self):
        pass


def _fake_open(path, *args, **kwargs):
    if path == "/dev/i2c-1" and path not in absent:
        return _I2cFile()
    if str(path).startswith("/dev/i2c-"):
        raise FileNotFoundError(errno.ENOENT, "No such file or directory", path)
    return _open(path, *args, **kwargs)


def _fake_ioctl(file, request, argument=0, *more):
    if (file, request) == (_I2C_FILE, _I2C_SLAVE):
        _I2cFile.address = argument
    elif (file, request) == (_I2C_FILE, _I2C_RDWR):
        _select(argument.msgs[0].addr)
    elif (file, request) == (_SPI_FILE, _SPI_MESSAGE):
        sent, received, length = struct.unpack_from("QQI", argument)
        data = ctypes.string_at(sent, length)
        log.append(f"spi {data.hex()}")
        if received:
            ctypes.memmove(received, bytes(byte ^ 0xFF for byte in data), length)
    elif file not in (_I2C_FILE, _SPI_FILE):
        return _ioctl(file, request, argument, *more)
    return 0


class _Chip:
    def __init__(self, path):
        assert path == "/dev/gpiochip0"

    def get_info(self):
        return SimpleNamespace(label="pinctrl-bcm2711", num_lines=58)

    def request_lines(self, config, consumer):
        (pin,) = config
        log.append(f"claim {pin}")
        return SimpleNamespace(
            reconfigure_lines=lambda config: None,
            get_value=lambda pin: gpiod.line.Value(int(pin != 5)),
            set_value=lambda pin, level: level.value and log.append(f"high {pin}"),
            release=lambda: log.append(f"free {pin}"),
        )

    def close(self):
        pass


def _is_spi(path):
    return path == "/dev/spidev0.0" and path not in absent


def install():
    os.environ.update(
        BLINKA_FORCECHIP="BCM2XXX",
        BLINKA_FORCEBOARD="RASPBERRY_PI_4B",
        BLINKA_SKIP_DEPENDENCY_CHECK="1",
    )
    builtins.open, fcntl.ioctl, gpiod.Chip = _fake_open, _fake_ioctl, _Chip
    os.open = lambda path, *a, **k: _SPI_FILE if _is_spi(path) else _os_open(path, *a, **k)
    os.path.exists = lambda path: _is_spi(path) or _exists(path)
    glob.glob = lambda path, **k: ["/dev/gpiomem"] if "gpiomem" in path else _glob(path, **k)
    pathlib.Path.glob = lambda path, pattern, **options: (
        [path / "gpiochip0"] if pattern == "gpiochip*" else _path_glob(path, pattern, **options)
    )
