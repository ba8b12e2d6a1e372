"""What the commands that write EEPROM share: the confirmation and the progress bar."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress

from luma_noritake.errors import Error


def add_yes(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--yes", "-y", action="store_true", help="do not ask for confirmation")


def confirm(args: argparse.Namespace, question: str) -> None:
    if args.yes:
        return
    if not sys.stdin.isatty():
        raise Error(
            f"{question} There is no terminal to ask on, so nothing was written. Pass --yes."
        )
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise Error("Nothing was written.")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    console = Console(stderr=True)
    with Progress(
        console=console,
        disable=not console.is_terminal,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as progress:
        task = progress.add_task(label, total=1)
        yield lambda done: progress.update(task, completed=done)
