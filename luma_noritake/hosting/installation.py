"""Installs the stand-ins, and connects luma's parser and our own devices to the `Host`.

A stand-in is an object that the program takes for its display, but that draws on the VFD. luma's
parser is ``luma.core.cmdline``, with which a script lets its user choose a display.
"""

import argparse
import functools
import importlib
from typing import Any

from luma_noritake import cmdline
from luma_noritake.device.managed import Managed
from luma_noritake.errors import UnsupportedError
from luma_noritake.hosting import buses, children, libraries, packages
from luma_noritake.hosting.displays import StandIn
from luma_noritake.hosting.gpio import hooks as gpio_hooks
from luma_noritake.hosting.host import Host
from luma_noritake.hosting.imports import after_import
from luma_noritake.hosting.panel import ROTATED
from luma_noritake.hosting.patches import patching
from luma_noritake.hosting.script_options import Options, given
from luma_noritake.options import table


@functools.cache
def install() -> Host:
    """Put every stand-in in place, once for each process. patches.py lists what that changes."""
    host = StandIn._vfd_host = Host()
    gpio_hooks.watch_imports(host)
    with patching("luma"):
        buses.disconnect()
        packages.replace_displays()
    libraries.watch_imports(host)
    after_import("luma.core.cmdline", _ForLumasParser(host).connect)
    for base in Managed.__subclasses__():
        _watch_our_devices(host, base)

    def watch_if_loaded_later(kind: type) -> None:
        if Managed in kind.__bases__:
            _watch_our_devices(host, kind)

    Managed.__init_subclass__ = classmethod(watch_if_loaded_later)  # type: ignore[assignment]
    children.follow_into_children(host, install)
    host.hint_if_no_display_opens()
    return host


class _ForLumasParser:
    """Opens the display that a program asks luma's parser for. See `cmdline.Hosting`."""

    def __init__(self, host: Host) -> None:
        self._host = host

    @patching("luma")
    def connect(self, luma: Any) -> None:
        self._package_of = luma.get_library_for_display_type
        cmdline.hooks().host = self

    def open_ours(self, options: argparse.Namespace, **settings: Any) -> Managed:
        """Open a Noritake display. This is also the case when no display was named."""
        from_script = given(options)
        if options.display is None and self._host.options({}).interface != "simulated":
            # No display was named, so the script's bus options are for luma's default OLED.
            from_script = _without_lumas(from_script, keep="rotate")
        chosen = self._host.options(from_script)
        options.display, options.interface = chosen.display, chosen.interface
        device = self._host.open_device(from_script, **settings)
        if chosen.rotate and self._host.options({}).rotate is None:
            note = ROTATED.format(degrees=90 * chosen.rotate)
            self._host.tell_once(f"The program's picture is {note}.")
        return device

    def suggest_frame_size(self, device: Managed) -> None:
        """Suggest --frame-size, since a program that gave no size may assume luma's 128x64."""
        if self._host.options().frame_size is None and device.height < 64:
            self._host.tell_once(
                f"The program is told that it has {device.width}x{device.height} dots. "
                "If its picture is cut off, add --frame-size 128x64."
            )

    def open_other(self, args: argparse.Namespace, options: argparse.Namespace) -> Any:
        """Open a stand-in for the display that --display names, which is not a Noritake."""
        keep = "interface" if options.interface in table.OUR_INTERFACES else ""
        self._host.from_script = _without_lumas(given(options), keep)
        package = self._package_of(args.display)
        if package in (None, "core"):
            self._host.fail(
                UnsupportedError(f"A VFD cannot stand in for {args.display}. Leave out --display.")
            )
        kind = getattr(importlib.import_module(f"luma.{package}.device"), args.display)
        return kind(**vars(args))


def _without_lumas(options: Options, keep: str) -> Options:
    """Drop the options that luma defines too, except the one named ``keep``."""
    lumas = table.LUMA_NAMES - {keep}
    return {name: value for name, value in options.items() if name not in lumas}


def _watch_our_devices(host: Host, base: Any) -> None:
    """Wrap a device class's constructor, for programs that open a Noritake display themselves.

    If such a device is given one of luma's interfaces, which buses.py has kept from opening its
    hardware, the hardware is opened now. The host also learns that a display has opened.
    """
    real_init = base.__init__

    @functools.wraps(real_init)
    def init(device: Managed, serial_interface: Any = None, *args: Any, **kwargs: Any) -> None:
        buses.reconnect(serial_interface)
        real_init(device, serial_interface, *args, **kwargs)
        if not buses.is_for_the_vfd.get():
            options = host.options()
            host.adopt(device, options)
            is_given = options.display or options.output or options.button
            if is_given or options.interface != "simulated":
                host.warn_once(
                    "The program opens a Noritake display by itself, so --display, --output, "
                    "--button and the link's options do not apply to it."
                )

    base.__init__ = init
