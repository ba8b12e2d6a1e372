"""Shared by the commands that write EEPROM: the question before a write, and the report after."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console
from rich.progress import Progress

from luma_noritake.device import Device
from luma_noritake.errors import Error, LinkError
from luma_noritake.models.button import does_not_answer
from luma_noritake.options import factory

_NO_TERMINAL = "There is no terminal to ask on, so nothing was written. Pass --yes."


def add_yes(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--yes", "-y", action="store_true", help="do not ask for confirmation")


def require_a_way_to_confirm(args: argparse.Namespace) -> None:
    """Fail early if ``confirm`` would have no terminal to ask on."""
    if not (args.yes or sys.stdin.isatty()):
        raise Error(_NO_TERMINAL)


def confirm(args: argparse.Namespace, question: str) -> None:
    if args.yes:
        return
    if not sys.stdin.isatty():
        raise Error(f"{question} {_NO_TERMINAL}")
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Error("Nothing was written.")


@contextmanager
def open_to_write(
    args: argparse.Namespace, interface: Any = None, **defaults: Any
) -> Iterator[Any]:
    """Open the device, but refuse a display that should answer and does not.

    Its baud rate may be wrong, and a write would then store noise.
    """
    with factory.create_device(args, interface, **defaults) as device:
        if factory.should_have_answered(args, device):
            model = factory.device_class(args).model
            raise LinkError(
                f"{does_not_answer(model, ', so nothing was written')} Run "
                "`luma-noritake doctor` to find its settings, or add --write-only if its replies "
                "are not wired."
            )
        yield device


def outcome(args: argparse.Namespace, device: Device, what: str, *, unlocked: bool = False) -> str:
    """Return a message that says how sure it is that the write was stored.

    Call this while the device is still open.

    :param what: What was written, such as "a picture of 20x10 pixels".
    :param unlocked: Whether the EEPROM's lock is known not to have blocked the write. No display
        can report whether it is locked.
    :raises LinkError: If bytes were lost on the way.
    """
    nowhere = {"simulated": "the simulator", "noop": "--interface noop"}
    if place := nowhere.get(factory.interface_name(args)):
        return f"Sent {what} to {place}, and to no real module. For that, name its port or bus."
    if not (device.answers or factory.should_have_answered(args, device)):
        return f"Sent {what}. Nothing answers on this link, so it is not known to have arrived."
    if not (device.answers and device.check()) or device.counters.recoveries:
        raise LinkError(
            f"Bytes were lost, so {what} may be missing or damaged. Run the command again, and "
            "if this repeats, `luma-noritake doctor`."
        )
    if unlocked:
        return f"Sent {what}, and the module answers."
    return (
        f"Sent {what}, and the module answers. A locked EEPROM ignores it without a sign; "
        "`luma-noritake configure --unlock` unlocks it."
    )


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Show a progress bar on a terminal. Yields a function that takes the fraction done."""
    console = Console(stderr=True)
    with Progress(
        console=console,
        disable=not console.is_terminal,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as progress:
        task = progress.add_task(label, total=1)
        yield lambda done: progress.update(task, completed=done)
