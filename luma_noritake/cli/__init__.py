"""The ``luma-noritake`` command. Each subcommand is a file with ``add_arguments`` and ``run``.

To add a command:

1. Write its file. The module docstring is its help. What follows a line ``Details:`` is shown only
   by ``--help-all``.
2. Add its name and a summary to ``COMMANDS`` below.
3. If it adds a flag that other commands get too, list that in ``options/short_forms.py``, so that
   existing abbreviations keep their meaning. List a flag of its own in ``FOR_SOME_COMMANDS``, in
   ``options/configfile.py``, if users may store it in a config file.
4. Add its name to ``COMMANDS`` in tests/cli/test_commands.py and tests/released/surface.py. If it
   takes no display options, leave it out of ``WITH_A_DISPLAY`` in tests/cli/test_misspelt_flags.py.
5. Describe it in docs/cli.md.
"""

import argparse
import importlib
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from types import ModuleType

from luma_noritake import __version__
from luma_noritake.cli.parser import Parser
from luma_noritake.errors import ArgumentError, Error
from luma_noritake.options.stopping import Terminated, TimeIsUp, raising
from luma_noritake.support.files.output import NO_ROOM, no_room_error
from luma_noritake.support.spelling import closest

_PROGRAM = "luma-noritake"
#: Each command and its line in the overview. Its code is the file or folder of the same name.
COMMANDS = {
    "demo": "Play a short animation: in the terminal, on a display, or into a GIF.",
    "doctor": "Find a display's settings, show a test card, and make a config file.",
    "models": "List the models with their sizes, buses and features, or one part with its pins.",
    "ports": "List the serial ports that are present.",
    "run": "Show a program for an OLED or another luma display on a VFD, unchanged.",
    "show": "Show a still or animated picture, fitted to the display. It stays after exit.",
    "text": "Show text from the arguments, or the newest lines from a pipe. It stays after exit.",
    "clear": "Blank the display, end any ticker or effect, and switch the display off.",
    "keys": "Print key presses, or learn a keymap.",
    "splash": "Store a picture in EEPROM, for the display to show at power-up.",
    "configure": "Store serial settings in EEPROM, or lock it.",
    "simulate": "Simulate a display on a virtual serial port, or replay a trace.",
    "lcdproc": "Show LCDproc's clients, such as Kodi or mpdlcd, with the real LCDd.",
    "bench": "Measure speed, CPU time and steadiness, and compare them with other methods.",
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    # Python sets a standard stream to None if it was closed when the command started.
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115
    usual = signal.signal(signal.SIGTERM, raising(Terminated))
    try:
        try:
            return _dispatch(arguments)
        finally:
            # Flush now, even after --help, since a write that fails during Python's exit could not
            # be reported properly.
            sys.stdout.flush()
    except Error as error:
        print(f"{_PROGRAM}: {error}", file=sys.stderr)
        return exit_status(error)
    except TimeIsUp:
        return 0
    except KeyboardInterrupt as interrupt:
        # By the shell's convention, the status is 128 plus the signal's number.
        return 128 + (signal.SIGTERM if isinstance(interrupt, Terminated) else signal.SIGINT)
    except BrokenPipeError:
        # The reader has gone, as after `| head`.
        _discard_output()
        return 0
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        _discard_output()
        with suppress(OSError):
            print(f"{_PROGRAM}: {no_room_error(error)}", file=sys.stderr)
        return 1
    finally:
        # `run` keeps the handler, since the script's threads and exit handlers may still run.
        if arguments[:1] != ["run"]:
            signal.signal(signal.SIGTERM, usual)


def _discard_output() -> None:
    """Send unwritten output to the null device, or Python would try again at exit and complain."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def exit_status(error: Error) -> int:
    return 2 if isinstance(error, ArgumentError) else 1


def _load(command: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{command}")


def _dispatch(arguments: list[str]) -> int:
    if not arguments or arguments[0].startswith("-"):
        overview = _overview()
        overview.parse_args(arguments)
        overview.print_help()
        return 0
    command, *rest = arguments
    if command not in COMMANDS:
        close = closest(command.strip().lower(), COMMANDS)
        advice = f"Did you mean {close}?" if close else f"Choose from: {', '.join(COMMANDS)}."
        raise ArgumentError(f"There is no command {command!r}. {advice}")
    module = _load(command)
    parser = Parser(f"{_PROGRAM} {command}", description=module.__doc__)
    module.add_arguments(parser)
    parser.offer_full_help()
    if command == "run":
        # Leave the script's arguments, its logging and its streams as they are.
        return int(module.run(parser.parse_args(rest)))
    from luma_noritake import cmdline

    logging.basicConfig(format="%(message)s")
    sys.stdin = sys.stdin or open(os.devnull)  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A key's name or a path may have characters that the locale cannot encode.
        sys.stdout.reconfigure(errors="replace")
    return int(module.run(cmdline.parse(parser, rest)))


def _overview() -> argparse.ArgumentParser:
    summaries = [f"  {name:10} {summary}" for name, summary in COMMANDS.items()]
    parser = Parser(
        _PROGRAM,
        usage="%(prog)s COMMAND [options]",
        description="Noritake Itron graphic VFD modules, real or simulated.\n\n"
        + "\n".join(summaries),
        epilog="`%(prog)s COMMAND --help` tells more. Without a port or bus, a simulator is used.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.offer_full_help()
    return parser
