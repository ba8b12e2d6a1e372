"""Finds device classes by name, ours and those that other packages add."""

import difflib
from importlib.metadata import entry_points

from luma_noritake import device
from luma_noritake.device import Device
from luma_noritake.errors import ArgumentError, log

__all__ = ["devices", "find_device"]

GROUP = "luma_noritake.devices"
#: These are there even when the package runs from a checkout that is not installed.
_OURS = {name: each for name, each in vars(device).items() if hasattr(each, "model")}


def devices() -> dict[str, type[Device]]:
    """Every class in the entry-point group ``luma_noritake.devices``, by name."""
    found = dict(_OURS)
    for entry in entry_points(group=GROUP):
        try:
            loaded = entry.load()
            if not (issubclass(loaded, Device) and loaded.model):
                raise TypeError("it is no luma_noritake.device.Device")
            found.setdefault(entry.name.lower(), loaded)
        except Exception as error:
            log.warning("The display %s (%s) cannot be loaded: %s", entry.name, entry.value, error)
    return found


def canonical_name(name: str) -> str | None:
    """The name behind any letter case and the full part number."""
    # Reading the entry points is slow on a small Pi, so ours are tried first.
    return _match(name, _OURS) or _match(name, devices())


def _match(name: str, known: dict[str, type[Device]]) -> str | None:
    wanted = name.strip().lower().replace("×", "x")
    for canonical, each in known.items():
        if wanted in (canonical, each.model.part_number.lower()):
            return canonical
    return None


def suggestion(name: str, names: list[str]) -> str:
    close = difflib.get_close_matches(name.strip().lower().partition("-")[0], names, n=1)
    return f"Did you mean {close[0]}?" if close else f"Choose from: {', '.join(names)}."


def find_device(name: str) -> type[Device]:
    canonical = canonical_name(name)
    if canonical is None:
        raise ArgumentError(f"There is no display {name!r}. {suggestion(name, list(devices()))}")
    return _OURS.get(canonical) or devices()[canonical]
