"""Converts the display classes of luma's packages to stand-ins, and supplies absent packages.

A stand-in draws on the VFD in place of its own hardware. Its base class is in displays.py.
"""

import importlib
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from typing import Any

from luma.core.device import device, parallel_device
from luma.core.virtual import character

from luma_noritake.hosting import catalogue
from luma_noritake.hosting.displays import StandIn, constructor, refusal, rescue_frames

#: The methods in which luma's drivers talk to their hardware, or correct for its wiring. They are
#: deleted from each class, so that it inherits those of `StandIn`.
_DRIVERS_OWN = (
    "display", "preprocess", "show", "hide", "contrast", "command", "data", "cleanup", "__del__",
)  # fmt: skip
#: Base classes that luma.oled also offers from a module of their own.
_OLED_BASES = {"greyscale": "greyscale_device", "color": "color_device"}


def replace_displays() -> None:
    """Make every display class of luma's a stand-in, and create those that are not installed.

    Installed classes are changed in place, so this also reaches code that has imported them.
    """
    for package, kinds in catalogue.PIXEL_DISPLAYS.items():
        module = _imported_or_supplied(f"luma.{package}.device")
        for found in list(vars(module).values()):
            if isinstance(found, type) and issubclass(found, device):
                _convert(found, f"luma.{package}.")
        for name, kind in kinds.items():
            bases = [getattr(module, kind.base) if kind.base else StandIn]
            display = _class(module, name, *bases, *([character] if name == "ws0010" else []))
            display.__init__ = constructor(package, name, kind)
            display._vfd_name, display._vfd_kind = name, kind
        for name in catalogue.CHARACTER_DISPLAYS[package]:
            _class(module, name, StandIn).__init__ = refusal(name)
        offered = [*getattr(module, "__all__", ()), *catalogue.display_names(package)]
        module.__all__ = list(dict.fromkeys(offered))
    for part, name in _OLED_BASES.items():
        base = getattr(sys.modules["luma.oled.device"], name)
        vars(_imported_or_supplied(f"luma.oled.device.{part}")).setdefault(name, base)
    # Programs import this map of the Unicorn HAT's LEDs. A stand-in ignores its values.
    vars(sys.modules["luma.led_matrix.device"]).setdefault("UNICORN_HAT", list(range(64)))
    for subclass in _descendants(StandIn):
        rescue_frames(subclass)


def _imported_or_supplied(name: str) -> Any:
    parent_name, _, last = name.rpartition(".")
    parent = _imported_or_supplied(parent_name) if parent_name else None
    try:
        return importlib.import_module(name)
    except ImportError:
        module = sys.modules[name] = module_from_spec(ModuleSpec(name, None, is_package=True))
        setattr(parent, last, module)
        return module


def _convert(display: Any, package: str) -> None:
    """Put `StandIn` under one of the package's classes, and delete its hardware methods."""
    if not display.__module__.startswith(package):
        return
    for base in display.__bases__:
        _convert(base, package)
    for method in _DRIVERS_OWN:
        if method in vars(display):
            delattr(display, method)
    if issubclass(display, device) and not issubclass(display, StandIn):
        display.__bases__ = tuple(
            StandIn if base in (device, parallel_device) else base for base in display.__bases__
        )
    # A class that is newer than the catalogue keeps its constructor, which knows its size.
    display._vfd_name = display.__name__


def _class(module: Any, name: str, *bases: type) -> Any:
    """The module's class of this name, which is created with these bases if it is missing."""
    if name not in vars(module):
        setattr(module, name, type(name, bases, {"__module__": module.__name__}))
    return getattr(module, name)


def _descendants(base: Any) -> Iterator[type]:
    for subclass in base.__subclasses__():
        yield subclass
        yield from _descendants(subclass)
