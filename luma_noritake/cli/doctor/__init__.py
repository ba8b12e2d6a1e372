"""Find a module's settings, show a test card, and make a config file.

  luma-noritake doctor --display gu128x64d --serial-port /dev/ttyUSB0 --save vfd.conf
  luma-noritake doctor --full --config vfd.conf --save vfd.conf

The report goes to standard error. Without --save, the config file goes to standard output.

Do not redirect the output to the --config file, which the shell would empty first. --save keeps
your comments, and corrects or comments out a wrong line.

Details:

The doctor asks the module for a reply at each baud rate and parity, with bytes that cannot write
EEPROM. It tells you if a higher rate would be a tenth faster, and fails if the module says that the
card arrived damaged. If your adapter needs longer pauses between bytes, it saves --latency=0.005.

Identical adapters without serial numbers, such as the CH340, share one name in /dev/serial/by-id.
If you add a second such adapter, run the doctor again with the /dev/ttyUSB name. The doctor then
saves a name for the USB socket, so keep each adapter in its own socket.

We assume that a 3900B reports its size in ASCII or binary. If the size is misread, add --no-verify.

The doctor exits with status 1 if --stop-after ends it before it has a result.

--full needs a terminal of 80 columns by 24 lines. A module that loses bytes during the test may
show its self test, or run a stored macro. Settings already in your file are kept, so remove them to
see whether they are still needed. The file is left alone if you stop the test. If the first or last
picture is wrong, or bytes are lost at every pace, the file is left alone and the exit status is 1.
To try --full without a module, give it the port of `luma-noritake simulate --quirk half-speed`.

The manual's page of assumptions lists the main ones that --full does not test. These are the rest,
each with a way to check it:

- A macro holds 255 bytes, and each byte is stored within 10 ms. Store a detailed picture with
  `splash`, and cycle the power. The whole picture should appear.
- The checksum does not count a macro's playback. `device.check()` should be true after
  `device.macros.run(n)`.
- A GU96x8M's macro plays a stored 60H back unchanged. Record a macro with a backtick in its text,
  and run it. The backtick should appear.
- A GU96x8M's macro may end by starting a macro, and stops at the bytes 1EH 1EH 1EH FFH. Run a macro
  that runs itself. `device.clear()` should stop it.
- On A4 or A8 firmware, the bytes that complete an unfinished command are harmless after a lone 1BH.
  Stop the demo with `kill -9`, and run it again. Stored macros should survive.
- An A4 or A8 part whose datasheet we lack sets up its keypad pins within 20 ms. Run
  `keys --enable`. Its prompt should appear on the display.
- On A8 firmware, selecting a basic font restores the normal spacing. Call `text` with `spacing=4`,
  and then without.
- On a GU-7000 or GU-3000, our settings undo another program's settings without a reset. A GU-7000's
  synchronous serial port also keeps its count of bits between runs. Run `text` twice after the
  other program. If the text is wrong, `clear` resets the module.
- While a GU-79xx is rewriting its flash memory, it ignores filler and cursor moves. It leaves that
  mode within 300 ms of the bytes 45H BAH. Do not try this. Cycle the power if a program stops while
  writing flash.
- A GW128x32C's icon stands on the cursor's row. Store an icon. `device.icons.draw((0, 0), n)`
  should touch the top edge.
- A GU96x8M's `write` continues where the last write ended, and scrolls only at an edge. A backwards
  character appears to the right of the cursor, and `skip` moves right. Write a text and an image
  with each of `write`'s arguments. `repaint()` should then move nothing.
- Erasing or stopping macros may affect every GU96x8M on the line. Erase one sign's macros, and run
  a macro on another sign.
- The GU96x8M offers odd parity as well as even. Set its switches, and run `doctor --parity odd`.
"""

import argparse
import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import cast

from luma_noritake.cli.doctor.card import draw_test_card
from luma_noritake.cli.doctor.check_run import LONG_LATENCY, Connect
from luma_noritake.cli.doctor.config import config_text, old_text
from luma_noritake.cli.doctor.device_under_test import Settings
from luma_noritake.cli.doctor.format_search import allow_for_a_late_adapter, find_format
from luma_noritake.cli.doctor.full import run_full_test
from luma_noritake.cli.doctor.operator import Terminal, say
from luma_noritake.cli.doctor.speed import LinkSettings, suggest_a_faster_link
from luma_noritake.device import Device, controls
from luma_noritake.errors import ArgumentError, Error
from luma_noritake.keymap import format_keymap
from luma_noritake.options import factory, table
from luma_noritake.options.stopping import TimeIsUp, time_limit
from luma_noritake.support.files.replacing import replace_text, require_writable

#: What the user may see on the test card, and the likely cause.
_FAULTS = """\
  frame cut or too small     another model than --display says
  wedge not at the top left  --rotate, or the SPI data order
  picture breaks at the zip  the module has lost power, or a byte
  chequerboard sheared       bytes are lost: run doctor --full
  no OK, or stray letters    the rate, the parity or the voltage level
  nothing at all             the power, the wiring, or the bus that the module is set to"""
#: Options that are switched off while testing, because they would change a test pattern or draw on
#: their own. They are still written to the config file.
_NOT_USED = dict.fromkeys(
    ("background", "repaint_every", "frame_size", "negative", "orbit", "brightness")
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--save", metavar="FILE", help="write or update the config file, only on success"
    )
    parser.add_argument(
        "--full",
        action="store_true",
        help="try the driver's assumptions, asking what the display shows; takes two minutes",
    )
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    kind = factory.device_class(args)
    _check_before_touching_the_display(args)
    args.display, args.interface = args.display or kind.model.name, factory.interface_name(args)
    try:
        with time_limit(args.stop_after):
            answered = args.interface == "uart" and find_format(args, kind)
            # Some modules reply only if their DSR input is wired, so the driver asks them nothing
            # without --answers. Store that option if such a module has answered.
            args.answers = (answered and kind.model.replies_need_dsr) or None
            (_run_full_test if args.full else _show_card)(args, partial(_connect, args, answered))
    except TimeIsUp:
        raise Error("Time ran out, so there is no result and no config file.") from None
    except BrokenPipeError:
        return 1  # Standard error was closed before there was a config file.
    except KeyboardInterrupt:
        say("\nStopped, so there is no result and no config file.")
        raise
    if answered and args.write_only and args.verify is not False:
        raise Error(
            "The module answered at first and then fell silent, so there is no config file. "
            "Try a lower baud rate, a shorter cable or another adapter."
        )
    config = config_text(args, kind.model)
    if args.save:
        replace_text(args.save, config)
        say(f"Wrote {args.save}. Use it with --config {args.save}")
    else:
        print(config, end="", flush=True)
    if answered:
        suggest_a_faster_link(args, kind)
    return 0


def _check_before_touching_the_display(args: argparse.Namespace) -> None:
    factory.require_one_module(args)
    if args.save is not None:
        require_writable(args.save)
        old_text(args.save)
    if args.full and factory.interface_name(args) in ("simulated", "noop"):
        raise ArgumentError(
            "--full tests a real module, so give its --serial-port or --interface. To try it "
            "without one, start `luma-noritake simulate`, and give the port that it names."
        )
    if args.full:
        Terminal.require()


def _connect(args: argparse.Namespace, answered: bool, settings: Settings) -> Device:
    """Open the device with the user's options, changed by ``settings``.

    ``answered`` is whether the module answered during the search for its baud rate. If it did and
    is silent now, the adapter may be passing bytes on late, so it is opened again with a longer
    latency.
    """
    options = argparse.Namespace(**{**vars(args), **_NOT_USED, **settings})
    # The cast is safe: ``require_one_module`` has already refused a grid of several signs.
    device = cast(Device, factory.create_device(options))
    args.link = LinkSettings.of(device)
    if answered and not device.answers and options.verify is not False:
        if controls.driver_of(device).link.interface.latency >= LONG_LATENCY:
            return device
        device.cleanup()
        allow_for_a_late_adapter(args)
        return _connect(args, False, settings)
    return device


def _show_card(args: argparse.Namespace, connect: Connect) -> None:
    terminal = Terminal(args.rotate or 0)
    # A simulated display prints its picture. Keep that out of the config on standard output.
    with redirect_stdout(sys.stderr), connect({"persist": True}) as device:
        say(f"{device.model.part_number} on {args.interface}: {_answer(device)}")
        if hasattr(device, "area_write"):
            say(f"Graphic area write: {_area_write(device, device.area_write, args)}")
        args.write_only = (device.model.answers and not device.answers) or None
        card, arrived = draw_test_card(device)
        if factory.is_simulated(args):
            terminal.tell(" ".join(card.hints))
        else:
            terminal.show(card)
        say(_FAULTS)
    if arrived is False and args.verify is not False:
        raise Error(
            "The module says that the test card arrived damaged, so there is no config file. "
            "Run `luma-noritake doctor --full` with the same options."
        )
    known = "The module's checksum is right." if arrived else "The module cannot check the card."
    terminal.tell(f"{known} Look at the display, and run doctor --full if the card is wrong.")


def _answer(device: Device) -> str:
    """Say for the report whether the module answers."""
    if device.answers:
        return "it answers."
    return "no answer, so the link is write-only." if device.model.answers else "it never answers."


def _area_write(device: Device, is_on: bool, args: argparse.Namespace) -> str:
    """Say for the report whether graphic area write is on, and why."""
    if args.area_write is not None or args.plain:
        return f"{'on' if is_on else 'off'}, as you asked."
    if device.model.area_write_assured:
        return "on, since this model's datasheet lists it."
    if is_on:
        return "on, since the module passed the probe for it."
    return "off, since the module has not shown that it has firmware 3 or later."


def _run_full_test(args: argparse.Namespace, connect: Connect) -> None:
    terminal = Terminal(args.rotate or 0)
    findings = run_full_test(connect, terminal, args.slowdown or 1)
    vars(args).update(findings.settings)
    say(f"\nPaste this into a bug report:\n\n{findings.report()}\n")
    if findings.trouble:
        raise Error(f"{findings.trouble} There is no config file.")
    failed = ", ".join(findings.failed)
    terminal.tell(f"These failed: {failed}." if failed else "All that was tested holds.")
    if findings.keymap:
        path = Path(f"{args.save or 'vfd.conf'}.keys").expanduser().absolute()
        verb = "Replace" if path.exists() else "Write"
        if terminal.agrees(f"The keys need a keymap. {verb} {path}?"):
            replace_text(path, format_keymap(findings.keymap))
            args.keymap = str(path)
