"""Finds a device class by its name or part number, including those that other packages add."""

from functools import cache

from luma_noritake import device, models
from luma_noritake.device import Device
from luma_noritake.errors import ArgumentError, log
from luma_noritake.models import Model, k6xx

__all__ = ["devices", "find_device"]

GROUP = "luma_noritake.devices"
#: This package's named models. They are not read from the entry points, so that they are found even
#: in a checkout that is not installed.
_OURS = {model.name: model for model in k6xx.NAMED}


def devices() -> dict[str, type[Device]]:
    """List the device classes that have a short name, such as ``gu128x64d``.

    To get the class for any other supported part, give its part number to :func:`find_device`.

    :returns: The classes by name: this package's own, and those that other packages add to the
        entry-point group ``luma_noritake.devices``. An entry that cannot be loaded is left out,
        with a warning in the log.
    """
    return {name: getattr(device, name) for name in _OURS} | _added()


def _added() -> dict[str, type[Device]]:
    """The device classes that other packages add.

    Our own entry points are skipped, since loading one would import its whole family's code.
    """
    from importlib.metadata import entry_points

    found: dict[str, type[Device]] = {}
    for entry in entry_points(group=GROUP):
        if entry.name.lower() in _OURS:
            continue
        try:
            loaded = entry.load()
            if not (issubclass(loaded, Device) and loaded.model):
                raise TypeError("it is no luma_noritake.device.Device")
            found.setdefault(entry.name.lower(), loaded)
        except Exception as error:
            log.warning("The display %s (%s) cannot be loaded: %s", entry.name, entry.value, error)
    return found


def find_device(name: str) -> type[Device]:
    """Return the device class for a display's name or part number.

    :param name: A name such as ``gu128x64d``, or the whole number on the module's label, such as
        ``GU140X32F-7003B``. Letter case does not matter.
    :returns: The class. Every spelling of a part gives the same class.
    :raises ArgumentError: If there is no such display, or its series is not supported.
    """
    return _find(name)[1]


def canonical_name(name: str) -> str | None:
    """The standard spelling of a name or part number, or None if there is no such display."""
    try:
        return _find(name)[0]
    except ArgumentError:
        return None


def _find(name: str) -> tuple[str, type[Device]]:
    if not isinstance(name, str):
        raise ArgumentError(f"A display's name is a str such as 'gu128x64d', not {name!r}.")
    return _look_up(name)


@cache
def _look_up(name: str) -> tuple[str, type[Device]]:
    """The standard spelling of a name or part number, and its device class."""
    # Reading the entry points is slow on a small Pi, so ours are tried first.
    added = {} if _named(name, _OURS) else _added()
    known = _OURS | {canonical: each.model for canonical, each in added.items()}
    if not (found := _named(name, known)):
        try:
            model = models.for_part(name)
        except ArgumentError as error:
            raise ArgumentError(_hint(name, known) or str(error)) from None
        if not (found := _named(model.part_number, known)):
            return model.name, device.class_for(model)
    return found, added.get(found) or getattr(device, found)


def _named(name: str, known: dict[str, Model]) -> str | None:
    """The key in ``known`` whose name or part number matches ``name``, however that is spelled."""
    if name in known:
        return name
    from luma_noritake.models.parts import tidied

    wanted = tidied(name)
    for canonical, model in known.items():
        if wanted in (tidied(canonical), tidied(model.part_number)):
            return canonical
    return None


def _hint(name: str, known: dict[str, Model]) -> str | None:
    """Suggest a known name if ``name`` lacks only its last character, or has its letters swapped.

    Other similar names get no suggestion. They may be real modules with other commands, and the
    bytes that draw on one module can write to another's EEPROM.
    """
    typed = name.strip().lower()
    for canonical, each in known.items():
        if typed == canonical[:-1] or sorted(typed) == sorted(canonical):
            return (
                f"There is no display {name!r}. Did you mean {canonical}? That is only the "
                f"{each.part_number}: for any other, give the whole number on its label."
            )
    return None
