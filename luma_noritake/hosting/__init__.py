"""Shows on a VFD what a program draws on another of luma's displays."""

from typing import Any

from luma_noritake.hosting.gpio import hooks as gpio_hooks
from luma_noritake.hosting.installation import install
from luma_noritake.hosting.script_options import parse_options
from luma_noritake.options.configfile import as_arguments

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
    defaults = parse_options(list(as_arguments(options)))
    host = install()
    host.defaults = defaults
    gpio_hooks.change_imported(host)
    host.start_deadline()
