"""The modules in software, decoded from the vendor's documents and sharing no code with the driver.

Most programs want ``luma_noritake.interface.simulated``. The live view (``terminal``) and the
serial port (``pty_server``) are imported by name, to keep this import light.
"""

from luma_noritake.simulator.create import create_module
from luma_noritake.simulator.firmware.eeprom import SerialSettings
from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.simulator.module import Module

__all__ = ["Glass", "Module", "SerialSettings", "create_module"]
