"""The buses. An interface moves bytes and knows no commands."""

from luma_noritake.interface.i2c import i2c
from luma_noritake.interface.parallel import parallel
from luma_noritake.interface.simulated import simulated
from luma_noritake.interface.spi import Edge, spi
from luma_noritake.interface.uart import uart

__all__ = ["Edge", "i2c", "parallel", "simulated", "spi", "uart"]
