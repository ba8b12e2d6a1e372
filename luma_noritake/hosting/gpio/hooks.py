"""Connects gpiozero and RPi.GPIO to the fake pins when the program imports them."""

import sys
from collections.abc import Callable
from functools import partial
from types import ModuleType

from luma_noritake.hosting import buses, gpio
from luma_noritake.hosting.host import Host
from luma_noritake.hosting.imports import after_import, around_import, supply_if_absent
from luma_noritake.hosting.patches import patching


def watch_imports(host: Host) -> None:
    for name in ("RPi", "RPi.GPIO"):
        supply_if_absent(name, partial(_may_fake_pins, host))
    around_import("RPi.GPIO", partial(_load_rpi_gpio, host))
    after_import("gpiozero", partial(_change_gpiozero, host))


def change_imported(host: Host) -> None:
    """Change the libraries that were imported before the options were known."""
    if "RPi.GPIO" in sys.modules:
        _load_rpi_gpio(host, sys.modules["RPi.GPIO"], lambda: None)
    if "gpiozero" in sys.modules:
        _change_gpiozero(host, sys.modules["gpiozero"])


def _load_rpi_gpio(host: Host, module: ModuleType, run_module: Callable[[], None]) -> None:
    if _may_fake_pins(host):
        from luma_noritake.hosting.gpio import rpi_gpio

        rpi_gpio.load(module, run_module, host.pins)
    else:
        run_module()


def _change_gpiozero(host: Host, module: ModuleType) -> None:
    if _may_fake_pins(host):
        with patching("gpiozero"):
            from luma_noritake.hosting.gpio import gpiozero_pins

            gpiozero_pins.install(host.pins)


def _may_fake_pins(host: Host) -> bool:
    options = host.options()
    if options.button or options.fake_gpio:
        return True
    # Otherwise pins are faked only on a computer without GPIO, and only for the program's own
    # import. If luma or the VFD's link imports the library, the program may need no pins at all.
    return not (buses.is_for_luma.get() or buses.is_for_the_vfd.get() or gpio.host_has_gpio())
