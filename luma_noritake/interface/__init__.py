"""The buses that connect a display: ``uart``, ``spi``, ``i2c``, ``parallel`` and ``simulated``.

An interface only moves bytes, and knows no commands. Each is imported when it is first used.
"""

from typing import TYPE_CHECKING

from luma_noritake.support import lazy

__all__ = ["Edge", "i2c", "parallel", "simulated", "spi", "uart"]

if TYPE_CHECKING:
    from luma_noritake.interface.i2c import i2c
    from luma_noritake.interface.parallel import parallel
    from luma_noritake.interface.spi import Edge, spi
    from luma_noritake.interface.uart import uart
    from luma_noritake.simulator.simulated import simulated
else:
    __getattr__, __dir__ = lazy.exports(
        __name__,
        {
            "i2c": "i2c",
            "parallel": "parallel",
            "spi": "Edge spi",
            "uart": "uart",
            ".simulator.simulated": "simulated",
        },
    )
