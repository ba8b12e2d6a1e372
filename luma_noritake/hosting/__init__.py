"""Shows on a VFD what a program draws on another of luma's displays."""

from collections.abc import Iterator, Mapping
from typing import Any

from luma_noritake.hosting import gpio
from luma_noritake.hosting.patching import install
from luma_noritake.hosting.script_options import FLAGS, parse_options

__all__ = ["stand_in"]


def stand_in(**options: Any) -> None:
    """From now on, make every pixel display of luma's that the program opens draw on the VFD.

    This does for your own code what ``luma-noritake run`` does for any program. Call it before
    the program makes its interface, either before or after it imports luma. The VFD is opened
    with the first display, and closed at exit. The call cannot be undone.

    :param options: The options of the command line, such as ``config="vfd.conf"``, or
        ``display="gu128x64d", serial_port="/dev/ttyUSB0", enlarge=True``. With none, the
        simulator plays in the terminal. Under ``luma-noritake run``, its options win.
        ``button`` is a mapping such as ``{"Enter": 17, "Up": (5, 6)}``.
    :raises ArgumentError: If an option or the config file is wrong. Nothing has been patched then.
    """
    defaults = parse_options(list(_as_arguments(options)))
    host = install()
    host.defaults = defaults
    gpio.change_imported(host)
    host.start_deadline()


def _as_arguments(options: dict[str, Any]) -> Iterator[str]:
    for name, value in options.items():
        flag = name.replace("_", "-")
        if name == "frame_size" and isinstance(value, tuple | list):
            value = "x".join(map(str, value))
        if name == "button" and value:
            yield from (f"--button={each}" for each in _buttons(value))
        elif value is True:
            yield f"--{flag}"
        elif value is False:
            yield from [f"--no-{flag}"] if f"--no-{flag}" in FLAGS else []
        elif isinstance(value, tuple | list):
            yield f"--{flag}={','.join(map(str, value))}"
        elif value is not None:
            yield f"--{flag}={getattr(value, 'value', value)}"


def _buttons(given: Any) -> Iterator[str]:
    if not isinstance(given, Mapping):
        yield from given if isinstance(given, tuple | list) else [given]
        return
    for key, pins in given.items():
        yield f"{key}={','.join(map(str, pins)) if isinstance(pins, tuple | list) else pins}"
