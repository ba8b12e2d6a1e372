"""The modules in software, decoded from the vendor's documents and sharing no code with the driver.

Most programs want ``luma_noritake.interface.simulated``. The pictures (``render``), the live view
(``terminal``) and the serial port (``pty_server``) are imported by name, to keep this import light.
"""

from luma_noritake.simulator.create import create_module
from luma_noritake.simulator.eeprom import SerialSettings
from luma_noritake.simulator.module import Module
from luma_noritake.simulator.ram import Glass

__all__ = ["Glass", "Module", "SerialSettings", "create_module"]
