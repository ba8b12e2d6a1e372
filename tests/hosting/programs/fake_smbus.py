"""The kernel's I2C devices as smbus2 calls them. Bus 1 works, and the user may not open bus 2."""

import errno
import os

import smbus2.smbus2

#: Each write that reached the kernel, as its address and its first byte.
log = []
_I2C_SLAVE, _I2C_SMBUS = 0x0703, 0x0720
_os_open, _addresses = os.open, {}


def _open(path, *args, **kwargs):
    if path == "/dev/i2c-2":
        raise PermissionError(errno.EACCES, "Permission denied", path)
    if str(path).startswith("/dev/i2c-") and path != "/dev/i2c-1":
        raise FileNotFoundError(errno.ENOENT, "No such file or directory", path)
    return _os_open(os.devnull if path == "/dev/i2c-1" else path, *args, **kwargs)


def _ioctl(file, request, argument):
    if request == _I2C_SLAVE:
        _addresses[file] = argument
    elif request == _I2C_SMBUS:
        log.append(f"{_addresses[file]:02x}:{argument.command:02x}")


def install():
    os.open, smbus2.smbus2.ioctl = _open, _ioctl
