"""Fake GPIO pins for a hosted program, and the keys that press them.

Only this file is loaded until the program imports gpiozero or RPi.GPIO.
"""

import glob
import os
import sys
from collections.abc import Callable
from functools import partial
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING, Any

from luma_noritake.hosting import buses
from luma_noritake.hosting.imports import after_import, around_import

if TYPE_CHECKING:
    from luma_noritake.hosting.host import Host


def host_has_gpio() -> bool:
    """Many PCs have a GPIO chip too, but only boards have a device tree with it."""
    is_board = os.path.exists("/proc/device-tree")
    return bool(glob.glob("/dev/gpiomem*") or (is_board and glob.glob("/dev/gpiochip*")))


def watch_imports(host: "Host") -> None:
    around_import("RPi.GPIO", partial(_load_rpi_gpio, host))
    after_import("gpiozero", partial(_change_gpiozero, host))
    sys.meta_path.append(_AbsentRpiGpio(host))


def change_imported(host: "Host") -> None:
    """For the libraries that were imported before the options were known."""
    if "RPi.GPIO" in sys.modules:
        _load_rpi_gpio(host, sys.modules["RPi.GPIO"], lambda: None)
    if "gpiozero" in sys.modules:
        _change_gpiozero(host, sys.modules["gpiozero"])


def _load_rpi_gpio(host: "Host", module: ModuleType, run_module: Callable[[], None]) -> None:
    if _may_fake_pins(host):
        from luma_noritake.hosting.gpio import rpi_gpio

        rpi_gpio.load(module, run_module, host.pins)
    else:
        run_module()


def _change_gpiozero(host: "Host", module: ModuleType) -> None:
    if _may_fake_pins(host):
        from luma_noritake.hosting.gpio import gpiozero_pins

        gpiozero_pins.install(host.pins)


def _may_fake_pins(host: "Host") -> bool:
    options = host.options()
    if options.button or options.fake_gpio:
        return True
    # That luma or the VFD's own link imports the library does not show that the program uses it.
    return not (buses.is_for_luma.get() or buses.is_for_the_vfd.get() or host_has_gpio())


class _AbsentRpiGpio:
    """The last of the finders. It offers an empty module for the stand-in to fill."""

    def __init__(self, host: "Host") -> None:
        self._host = host

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in ("RPi", "RPi.GPIO") and _may_fake_pins(self._host):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ == "RPi.GPIO":
            raise ModuleNotFoundError("No module named 'RPi.GPIO'", name="RPi.GPIO")
