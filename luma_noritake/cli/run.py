"""Show a program for an OLED or another luma display on a VFD, unchanged.

The VFD stands in for the display that the program opens. The options before SCRIPT choose the VFD,
and the arguments after it go to the program:

  luma-noritake run stats.py
  luma-noritake run --output stats.gif --stop-after 5 stats.py
  luma-noritake run --config vfd.conf stats.py --city Oslo
  luma-noritake run --config vfd.conf -m weather.station

Frames are sent in the background, so the program does not wait, unless --no-background is given.

Details:

If no option comes before SCRIPT, run also takes its options from after SCRIPT, written in full.
Otherwise it looks there only for --output and --stop-after. The program keeps any flag that it
declares to argparse or names in its main file. It also keeps a --brightness, --fit or --button
whose value does not suit run, and a --config that is a pipe. A -- straight after SCRIPT hands all
the arguments to the program.

If the program uses luma's parser, the options before SCRIPT win over its own arguments. If its
arguments name no display, it gets the VFD's size and mode 1, which --width, --height and --mode can
change. If they name a Noritake display, it gets that display, and those three options are ignored.
If they name another display, the VFD stands in for that one, and its bus options are ignored.

On a computer without GPIO pins, the simulator gives the program fake pins. With a real module, you
must ask for fake pins with --button or --fake-gpio.

The program can go on drawing while the USB adapter is unplugged. Only reading the module's input
pins (device.port) or writing its EEPROM raises an error.

The picture is repainted every 20 seconds, except where a repaint would disturb it: on a GU96x8M,
while a window is in use, after the program has sent raw bytes to the VFD, and after it has played a
macro that an earlier program stored. --repaint-every repaints in those cases too.

--stop-after counts from when the display is opened, and --output ends with the picture of that
moment. A program that still runs three seconds after --stop-after or SIGTERM is ended by force.
The program keeps its signal handlers, and a display is given up to an hour to close. --output is
written unless Python crashes or gets SIGKILL. A failed link (status 1) or a refused character
display (status 2) is reported even if the program catches the error.
"""

import argparse
import atexit
import os
import sys
from contextlib import suppress
from typing import NoReturn

from luma_noritake.cli import exit_status
from luma_noritake.device.controls import Controls
from luma_noritake.errors import ArgumentError, Error
from luma_noritake.hosting.host import NO_DISPLAY, Host
from luma_noritake.hosting.installation import install
from luma_noritake.hosting.program import (
    Program,
    require_readable,
    show_fault,
    tell_cures_in_threads,
    wait_for_threads,
)
from luma_noritake.hosting.script_options import (
    OptionsAfterScript,
    given,
    overridden,
    parse_options,
)
from luma_noritake.options import table
from luma_noritake.options.buttons import add_button_options
from luma_noritake.options.stopping import has_threads

#: A program that is given one of these may end without opening a display, and that is no error.
_QUESTIONS = {"-h", "--help", "--version"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] (SCRIPT | -m MODULE) [arguments]"
    # Otherwise argparse would take the program's arguments for abbreviations of our options.
    parser.allow_abbrev = False
    parser.add_argument(
        "words", metavar="SCRIPT", nargs=argparse.REMAINDER, help="the Python program to run"
    )
    parser.add_argument(
        "-m", dest="module", nargs=argparse.REMAINDER, help="run a module, as python -m does"
    )
    table.add_device_options(parser)
    add_button_options(parser)


def run(args: argparse.Namespace) -> int:
    words = [*(args.module or ()), *args.words]
    name, *arguments = (words[1:] if words[:1] == ["--"] else words) or [""]
    if not name:
        raise ArgumentError("Name the program to run, as in: luma-noritake run stats.py")
    stored = parse_options([f"--config={args.config}"]) if args.config else {}
    options = overridden(stored, given(args))
    if args.module is None:
        # Only a script is checked here. Finding a module runs its parent packages, which may open
        # the display, so that has to wait until `install` has patched the display libraries.
        require_readable(name)
    atexit.register(_fail_if_output_was_lost)
    host = install()
    host.tell = lambda line: print(f"luma-noritake: {line}", file=sys.stderr)
    host.before_script = options
    # Our options may also follow the script, unless -- comes first. If some came before the script,
    # only --output and --stop-after may follow it.
    if arguments[:1] == ["--"]:
        host.after_script = OptionsAfterScript(arguments[1:], only=())
    elif options:
        host.after_script = OptionsAfterScript(arguments, {"output", "stop_after"} - options.keys())
    else:
        host.after_script = OptionsAfterScript(arguments)
    host.deadline.catch_termination()
    _close_before_a_sudden_exit(host)
    tell_cures_in_threads()
    try:
        status = _run_to_its_end(host, name, is_module=args.module is not None)
        host.deadline.program_ended = True
        if status:
            return status
        host.flush()
        _tell_if_pages_stop(host)
    except KeyboardInterrupt:
        if not host.deadline.has_run_out:
            raise
    finally:
        # If an interrupt has left threads running, the deadline ends the process after
        # ``stopping.GRACE`` seconds.
        host.deadline.program_ended = not has_threads()
    host.require_display()
    if not host.showed_nothing or _QUESTIONS & set(arguments):
        return 0
    if host.failure is None:
        raise Error(NO_DISPLAY)
    return exit_status(host.failure)


def _run_to_its_end(host: Host, name: str, is_module: bool) -> int:
    """Run the program and wait for its threads. Return the exit status that Python would give."""
    after_script, status = host.after_script, 0
    sys.argv = ["-m", *after_script.remaining()]
    after_script.share_with_argparse()
    try:
        program = Program.from_module(name) if is_module else Program.from_script(name)
        after_script.leave_those_named_in(program.source)
        sys.argv = [program.name, *after_script.remaining()]
        host.start_deadline()
        program.run()
    except SystemExit as leaving:
        status = leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
        if not isinstance(leaving.code, int | None):
            print(leaving.code, file=sys.stderr)
    except (Error, BrokenPipeError) as error:
        if error is not host.failure:
            raise
        status = exit_status(host.failure)
    except Exception as error:
        show_fault(error)
        status = 1
    if has_threads():
        wait_for_threads()
    return status


def _tell_if_pages_stop(host: Host) -> None:
    pagers = (Controls(device).framing.pager for device in host.devices_in_use())
    count = max((pager.page_count for pager in pagers if pager), default=0)
    if count > 1:
        host.tell(
            f"The program has ended, so the {count} pages of its last frame stop turning "
            "(--fit scale shows it whole)."
        )


def _fail_if_output_was_lost() -> None:
    """Exit with status 1 if the simulator could not write its recording or last picture.

    The display is closed in an exit handler, where only ``os._exit`` can still change the status.
    """
    watched = sys.modules.get("luma_noritake.options.watched_simulator")
    if watched and watched.WatchedSimulator.lost_output:
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        os._exit(1)


def _close_before_a_sudden_exit(host: Host) -> None:
    """Make ``os._exit`` close the displays first, or the last frame and ``--output`` are lost."""
    real_exit = os._exit

    def close_and_exit(status: int) -> NoReturn:
        host.deadline.program_ended = True
        try:
            for device in host.devices_in_use():
                Controls(device).close_keeping_picture()
        finally:
            real_exit(status)

    os._exit = close_and_exit
