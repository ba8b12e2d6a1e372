"""Makes stand-ins of the displays of luma's packages, and supplies a package that is absent."""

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

#: The methods in which luma's drivers talk to their hardware, or correct for its wiring.
_DRIVERS_OWN = (
    "display", "preprocess", "show", "hide", "contrast", "command", "data", "cleanup", "__del__",
)  # fmt: skip
#: Base classes that luma.oled also offers from a module of their own.
_OLED_BASES = {"greyscale": "greyscale_device", "color": "color_device"}


def replace_displays() -> None:
    """Installed classes are changed in place, so it does not matter who has imported them."""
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
    # How that board's LEDs are wired, which programs import and a stand-in ignores.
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
    if name not in vars(module):
        setattr(module, name, type(name, bases, {"__module__": module.__name__}))
    return getattr(module, name)


def _descendants(base: Any) -> Iterator[type]:
    for subclass in base.__subclasses__():
        yield subclass
        yield from _descendants(subclass)
