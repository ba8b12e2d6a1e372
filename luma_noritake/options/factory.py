"""Makes the interface and the device that the options describe."""

import argparse
import logging
from typing import Any

from luma_noritake.device import Device
from luma_noritake.device.controls import Controls, grid_class, was_asked_in_vain
from luma_noritake.device.managed import Managed
from luma_noritake.errors import ArgumentError, UnsupportedError, log
from luma_noritake.interface.base import Interface, Replies
from luma_noritake.keymap import load_keymap
from luma_noritake.models.button import does_not_answer
from luma_noritake.options.buses import open_bus
from luma_noritake.options.table import DEFAULT_DISPLAY, given
from luma_noritake.registry import find_device

#: The options that are passed on to the device as keywords of the same name.
_DEVICE_KEYWORDS = (
    "rotate", "persist", "background", "verify", "area_write", "repaint_every", "dither",
    "frame_size", "frame_mode", "enlarge", "crop", "negative", "orbit", "plain", "slowdown",
    "trace", "bitmaps", "bottom_origin", "fallback_font", "fit", "brightness",
)  # fmt: skip


def module_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that set up a simulated module's serial port as the options say."""
    names = ("baudrate", "parity", "buffered", "packets", "auto_send")
    return given(**{name: getattr(args, name) for name in names})


def require_one_module(args: argparse.Namespace) -> None:
    if args.address and sum(map(len, args.address)) != 1:
        raise ArgumentError("This command takes one sign at a time. Give --address one number.")


def interface_name(args: argparse.Namespace) -> str:
    return str(args.interface or ("uart" if args.serial_port else "simulated"))


def is_simulated(args: argparse.Namespace) -> bool:
    return interface_name(args) == "simulated"


def device_class(args: argparse.Namespace) -> type[Device]:
    if args.display is None and interface_name(args) not in ("simulated", "noop"):
        # A real display has no default model: one family's drawing commands are another's EEPROM
        # writes.
        raise ArgumentError(
            "A real module needs --display, such as --display gu128x64d. "
            "`luma-noritake models` lists them."
        )
    return find_device(args.display or DEFAULT_DISPLAY)


def display_size(args: argparse.Namespace) -> tuple[int, int]:
    """The width and height that the device will have, worked out without opening it."""
    (width, height), rows = device_class(args).model.size, args.address or [[0]]
    size = args.frame_size or (width * max(len(rows[0]), 1), height * len(rows))
    return (size[1], size[0]) if (args.rotate or 0) % 2 else size


def open_interface(args: argparse.Namespace, realtime: bool = True) -> Any:
    model = device_class(args).model
    args.interface = name = interface_name(args)
    if name == "simulated":
        # Imported late, so that a command on a real module does not wait for the simulator.
        from luma_noritake.options.watched_simulator import WatchedSimulator

        return WatchedSimulator(model, args.output, realtime=realtime, **module_settings(args))
    if args.output:
        raise ArgumentError("--output records the simulator. Leave out it or --interface.")
    return open_bus(args, model)


def open_device(args: argparse.Namespace, interface: Any = None, **defaults: Any) -> Managed:
    """Call ``create_device``, and log a warning if the display should answer but does not."""
    device = create_device(args, interface, **defaults)
    if should_have_answered(args, device):
        log.warning(
            "%s Run `luma-noritake doctor` to find its settings, or add --write-only if its "
            "replies are not wired.",
            does_not_answer(device_class(args).model),
        )
    return device


def should_have_answered(args: argparse.Namespace, device: Managed) -> bool:
    """Whether the display was asked and never replied, although its model and bus allow it to.

    This is always False with ``--write-only``.
    """
    bus, model = Controls(device).interface, device_class(args).model
    could_answer = model.answers and isinstance(bus, Interface) and bus.replies is not Replies.NONE
    if not could_answer or args.write_only:
        return False
    return was_asked_in_vain(device)


def create_device(args: argparse.Namespace, interface: Any = None, **defaults: Any) -> Managed:
    """Make the device, and open its interface unless one is given.

    ``defaults`` are device keywords that apply where the user gave no option.
    """
    kind, rows = device_class(args), args.address
    grid: Any = grid_class(kind)
    if rows and grid is None:
        raise UnsupportedError(f"The {kind.model.part_number} has no address. Leave out --address.")
    keymap = load_keymap(args.keymap) if args.keymap else None
    _set_log_level(args)
    settings = defaults | given(**{name: getattr(args, name) for name in _DEVICE_KEYWORDS})
    if is_simulated(args):
        # A recording or the terminal view should end on the last picture, not on a blank one.
        settings["persist"] = True
    interface = interface or open_interface(args)
    try:
        if rows and sum(map(len, rows)) != 1:
            device: Managed = grid(interface, rows, **settings)
        else:
            device = kind(interface, **settings, **({"address": rows[0][0]} if rows else {}))
    except BaseException:
        interface.cleanup()
        raise
    if keymap is not None and hasattr(device, "keypad"):
        device.keypad.keymap = keymap
    return device


def _set_log_level(args: argparse.Namespace) -> None:
    if args.debug:
        logging.basicConfig(format="%(message)s")
        log.setLevel(logging.DEBUG)
    elif log.level == logging.NOTSET and log.isEnabledFor(logging.DEBUG):
        # luma's examples turn on every debug log, which would print each command.
        log.setLevel(logging.INFO)
