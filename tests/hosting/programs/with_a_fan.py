"""Draws through smbus on a Pi, and then uses the device at 48H. Its arguments: library, bus."""

import errno
import sys

import drivers
import fake_smbus
from probe import simulator

fake_smbus.install()
bus = __import__(sys.argv[1]).SMBus(int(sys.argv[2]))
drivers.set_up(bus, 64)
drivers.byte_by_byte(bus, drivers.picture(128, 64))
print(simulator().image.tobytes() == drivers.picture(128, 64).tobytes())
try:
    bus.write_byte_data(0x48, 1, 2)
except OSError as error:
    print(errno.errorcode[error.errno])
print(*fake_smbus.log)
