"""The buses. An interface moves bytes and knows no commands."""

from typing import TYPE_CHECKING, Any

from luma_noritake.interface.i2c import i2c
from luma_noritake.interface.parallel import parallel
from luma_noritake.interface.spi import Edge, spi
from luma_noritake.interface.uart import uart

__all__ = ["Edge", "i2c", "parallel", "simulated", "spi", "uart"]

if TYPE_CHECKING:
    from luma_noritake.simulator.simulated import simulated
else:

    def __getattr__(name: str) -> Any:
        # Handed on late, so that a program with a real module never loads the simulator.
        if name != "simulated":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from luma_noritake.simulator.simulated import simulated

        return simulated
