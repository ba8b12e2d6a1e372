"""The buses that connect a display: ``uart``, ``spi``, ``i2c``, ``parallel`` and ``simulated``.

An interface only moves bytes, and knows no commands. Each is imported when it is first used.

A device also accepts luma's interfaces. If such an interface has a reset pin, it resets the module
at every start, so the display blinks. To avoid that with ``--interface gpio_cs_spi`` or
``ftdi_spi``, leave out ``--gpio-reset``. Stored macros make a module slow to start after a reset.
If yours has macros, give luma's interface ``reset_release_time=5``.

You can also pass your own object with the methods ``data()`` and ``cleanup()``. ``data()`` gets one
byte at a time, and must not return until that byte is sent.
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
