"""Noritake's modules in software, written from the vendor's documents.

The simulator shares no code with the driver, so that it can check the driver's bytes. Most programs
want ``luma_noritake.interface.simulated``. The live view (``terminal``) and the serial port
(``pty_server``) must be imported from their own files, which keeps this import light.
"""

from luma_noritake.simulator.create import create_module
from luma_noritake.simulator.firmware.eeprom import SerialSettings
from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.simulator.module import Module

__all__ = ["Glass", "Module", "SerialSettings", "create_module"]
