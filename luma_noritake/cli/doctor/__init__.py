"""Find a module's settings, show a test card, and make a config file.

  luma-noritake doctor --display gu128x64d --serial-port /dev/ttyUSB0 --save vfd.conf
  luma-noritake doctor --full --config vfd.conf --save vfd.conf

The report goes to standard error. Without --save, the config file goes to standard output.
"""

import argparse
import re
import shlex
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path

from luma_noritake.cli.doctor.card import draw_test_card
from luma_noritake.cli.doctor.check_run import LONG_LATENCY, Connect
from luma_noritake.cli.doctor.device_under_test import Settings
from luma_noritake.cli.doctor.format_query import send_query
from luma_noritake.cli.doctor.full import run_full_test
from luma_noritake.cli.doctor.operator import Terminal
from luma_noritake.cli.doctor.speed import LinkSettings, faster_link
from luma_noritake.device import Device, controls
from luma_noritake.driver.session.probes import Answer
from luma_noritake.errors import ArgumentError, DeviceNotFoundError, Error, UnsupportedError
from luma_noritake.interface.base import check_serial_format
from luma_noritake.keymap import format_keymap
from luma_noritake.models import Model, Parity
from luma_noritake.models.levels import level_advice
from luma_noritake.options import factory, table
from luma_noritake.options.config_update import comments_missing_from, updated_config
from luma_noritake.options.stopping import TimeIsUp, stop_after
from luma_noritake.support.files.lines import read_text
from luma_noritake.support.files.replacing import replace_text, require_writable

_FAULTS = """\
  frame cut or too small     another model than --display says
  wedge not at the top left  --rotate, or the SPI data order
  picture breaks at the zip  the module has lost power, or a byte
  chequerboard sheared       bytes are lost: run doctor --full
  no OK, or stray letters    the rate, the parity or the voltage level
  nothing at all             the power, the wiring, or the bus that the module is set to"""
_NOT_STORED = ("config", "output", "debug", "stop_after", "trace")
_HEADING = "# {}. Use this file with --config.\n"
#: These stay in the config file, but would change a pattern or draw unasked.
_NOT_USED = dict.fromkeys(
    ("background", "repaint_every", "frame_size", "negative", "orbit", "stop_after")
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--save", metavar="FILE", help="write or update the config file, only on success"
    )
    parser.add_argument(
        "--full",
        action="store_true",
        help="try the driver's assumptions, asking what the glass shows; takes two minutes",
    )
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    kind = factory.device_class(args)
    _check_before_touching_the_display(args)
    args.display, args.interface = args.display or kind.model.name, factory.interface_name(args)
    stop_after(args.stop_after)
    try:
        heard = args.interface == "uart" and _find_format(args, kind)
        if args.interface == "uart" and not heard:
            _say(level_advice(kind.model))
        args.answers = (heard and kind.model.replies_need_dsr) or None
        (_run_full_test if args.full else _show_card)(args, partial(_connect, args, heard))
    except TimeIsUp:
        raise Error("Time ran out, so there is no result and no config file.") from None
    except BrokenPipeError:
        return 1  # The report's reader has gone before there was a config file.
    except KeyboardInterrupt:
        _say("\nStopped, so there is no result and no config file.")
        raise
    if heard and args.write_only and args.verify is not False:
        raise Error(
            "The module answered at first and then fell silent, so there is no config file. "
            "Try a lower baud rate, a shorter cable or another adapter."
        )
    config = _config(args, kind.model)
    if args.save:
        replace_text(args.save, config)
        _say(f"Wrote {args.save}. Use it with --config {args.save}")
    else:
        print(config, end="", flush=True)
    if heard:
        _suggest_a_faster_link(args, kind)
    return 0


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _check_before_touching_the_display(args: argparse.Namespace) -> None:
    factory.require_one_module(args)
    if args.save is not None:
        require_writable(args.save)
        _old_text(args.save)
    if args.full and factory.interface_name(args) in ("simulated", "noop"):
        raise ArgumentError(
            "--full tests a real module, so give its --serial-port or --interface. To try it "
            "without one, start `luma-noritake simulate`, and give the port that it names."
        )
    if args.full:
        Terminal.require()


def _connect(args: argparse.Namespace, heard: bool, settings: Settings) -> Device:
    """``heard`` is whether the module has answered before."""
    options = argparse.Namespace(**{**vars(args), **_NOT_USED, **settings})
    device: Device = factory.create_device(options)
    args.link = LinkSettings.of(device)
    if heard and not device.answers and options.verify is not False:
        if controls.driver_of(device).session.link.interface.latency >= LONG_LATENCY:
            return device
        device.cleanup()
        _allow_for_a_late_adapter(args)
        return _connect(args, False, settings)
    return device


def _allow_for_a_late_adapter(args: argparse.Namespace) -> None:
    """An adapter that passes bytes on late runs a request together, and the module misses it."""
    args.latency = LONG_LATENCY
    _say(f"The adapter seems to pass bytes on late, so --latency={LONG_LATENCY} is used.")


def _show_card(args: argparse.Namespace, connect: Connect) -> None:
    terminal = Terminal(args.rotate or 0)
    # The simulator's picture belongs with the report.
    with redirect_stdout(sys.stderr), connect({"persist": True}) as device:
        _say(f"{device.model.part_number} on {args.interface}: {_answer(device)}")
        if hasattr(device, "area_write"):
            _say(f"Graphic area write: {_area_write(device, device.area_write, args)}")
        args.write_only = (device.model.answers and not device.answers) or None
        card, arrived = draw_test_card(device)
        if factory.is_simulated(args):
            terminal.tell(" ".join(card.hints))
        else:
            terminal.show(card)
        _say(_FAULTS)
    if arrived is False and args.verify is not False:
        raise Error(
            "The module says that the test card arrived damaged, so there is no config file. "
            "Run `luma-noritake doctor --full` with the same options."
        )
    known = "The module's checksum is right." if arrived else "The module cannot check the card."
    terminal.tell(f"{known} Look at the glass, and run doctor --full if the card is wrong.")


def _answer(device: Device) -> str:
    if device.answers:
        return "it answers."
    return "no answer, so the link is write-only." if device.model.answers else "it never answers."


def _area_write(device: Device, is_on: bool, args: argparse.Namespace) -> str:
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
    _say(f"\nPaste this into a bug report:\n\n{findings.report()}\n")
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


def _formats(args: argparse.Namespace, model: Model) -> Iterator[tuple[int, Parity, bool]]:
    """The likeliest first: the user's guess, the factory's, then the quickest to try."""
    first = args.baudrate or model.default_baudrate, Parity[(args.parity or "none").upper()]
    check_serial_format(model, *first)
    if args.write_only:
        return iter([(*first, bool(args.packets))])
    rates = sorted(model.baudrates, key=lambda rate: (rate != model.default_baudrate, -rate))
    formats = dict.fromkeys(
        [first, *((rate, parity) for parity in model.parities for rate in rates)]
    )
    modes = (bool(args.packets), not args.packets) if model.optional_buffer else (False,)
    return ((rate, parity, packets) for packets in modes for rate, parity in formats)


def _find_format(args: argparse.Namespace, kind: type[Device]) -> bool:
    """Returns whether the module answered."""
    model = kind.model
    tries = [(each, args.latency) for each in _formats(args, model)]
    # A request whose reply cannot leave stays in the module, so none is made needlessly.
    sparing = model.replies_need_dsr
    if args.baudrate and args.latency is None and not sparing:
        # Before the link is called write-only, the user's own format gets longer gaps.
        tries.append((tries[0][0], LONG_LATENCY))
    for (rate, parity, packets), latency in tries:
        query = controls.format_query(kind, packets)
        if query is None or (sparing and (args.verify is False or args.write_only)):
            _say(f"The {model.part_number} cannot confirm its rate, so {rate} baud is used.")
            return False
        described = f"{rate} baud, parity {parity.name.lower()}{', packet mode' * packets}"
        found = {"baudrate": rate, "parity": parity.name.lower(), "packets": packets or None}
        link = {"buffered": None, "busy": None, "latency": latency}
        trial = argparse.Namespace(**vars(args) | found | link)
        interface = factory.open_interface(trial)
        try:
            interface.attach(model)
            answer = send_query(query, interface, model)
        except UnsupportedError as error:
            _say(f"{described}: {error}")
            continue
        finally:
            interface.cleanup()
        _say(f"{described}: {'no answer' if answer is Answer.NONE else 'the module answers'}")
        if answer is not Answer.NONE:
            vars(args).update(found, buffered=answer is Answer.BUFFERED or None)
            if latency != args.latency:
                _allow_for_a_late_adapter(args)
            return True
    if sparing:
        _say(
            "Unless its DSR is driven, the module keeps its replies, and too many stop it. "
            "Switch it off and on before you ask again, or add --write-only, which asks nothing."
        )
    if args.baudrate is None and not args.write_only:
        # A picture at the wrong rate is noise, and noise can write EEPROM.
        raise DeviceNotFoundError(
            f"Nothing answers on {args.serial_port}. {level_advice(model)} Check the power, that "
            "TX and RX are crossed, and the module's handshake input. If its TXD is not wired, "
            f"give its rate to see the test card: --write-only --baudrate {model.default_baudrate}"
        )
    return False


def _old_text(path: str | None) -> str:
    """A config file's text without our heading. A pipe cannot be read again, so it gives none."""
    text = read_text(path) if path and Path(path).expanduser().is_file() else ""
    return re.sub(_HEADING.format(r"\S+"), "", text)


def _config(args: argparse.Namespace, model: Model) -> str:
    names = [name for name in map(table.destination, table.OPTIONS) if name not in _NOT_STORED]
    settings = {name: getattr(args, name) for name in names}
    source, replaced = _old_text(args.config), _old_text(args.save)
    text = updated_config(source or replaced, settings, was_read=bool(source))
    return _HEADING.format(model.part_number) + text + comments_missing_from(text, replaced)


def _suggest_a_faster_link(args: argparse.Namespace, kind: type[Device]) -> None:
    faster = faster_link(kind, args.link)
    if faster is None:
        return
    buffer = faster.buffered and not args.buffered
    _say(f"\nAt {faster.baudrate} baud{' with the buffer on' * buffer}, this link would be faster:")
    names = "a full frame", "a few pixels"
    for name, now, then in zip(names, faster.times_now, faster.times, strict=True):
        gain = f"{now / then:.1f} times as fast"
        _say(f"  {name}: {1e3 * then:.0f} ms, not {1e3 * now:.0f} ms ({gain})")
    if not hasattr(kind, "eeprom"):
        _say("Set that rate with the module's jumpers or switches, and run doctor again.")
        return
    config = shlex.quote(args.save or "FILE")
    changes = f"--set-baudrate {faster.baudrate}{' --set-buffer on' * buffer}"
    _say(f"To store that in the module{'' if args.save else ', with these options in FILE'}:")
    _say(f"  luma-noritake configure --config {config} {changes}")
    _say("Then switch it off and on, and run:")
    _say(f"  luma-noritake doctor --config {config} --save {config}")
