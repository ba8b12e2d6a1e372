"""Finds a module's baud rate, parity and packet mode, by trying each format until it answers."""

import argparse
from typing import NamedTuple

from luma_noritake.cli.doctor.check_run import LONG_LATENCY
from luma_noritake.cli.doctor.format_query import send_query
from luma_noritake.cli.doctor.operator import progress_line, say, say_list
from luma_noritake.cli.doctor.silence import likely_cures
from luma_noritake.device import Device, controls
from luma_noritake.driver.session.probes import Answer
from luma_noritake.errors import DeviceNotFoundError, UnsupportedError
from luma_noritake.interface.base import check_serial_format
from luma_noritake.models import Model, Parity
from luma_noritake.options import factory


class _Format(NamedTuple):
    """One serial format to try. The fields have the names and the values of the options."""

    baudrate: int
    parity: str
    packets: bool | None
    latency: float | None


def find_format(args: argparse.Namespace, kind: type[Device]) -> bool:
    """Return whether the module answers. If it does, its settings are put in ``args``."""
    model = kind.model
    formats = _formats(args, model)
    # Some modules hold their replies back until their DSR input is asserted, and stop if too many
    # pile up. So do not ask such a module if the user wants no replies.
    must_not_ask = model.replies_need_dsr and (args.verify is False or args.write_only)
    can_ask = controls.format_query(kind, False) is not None and not must_not_ask
    if not can_ask:
        rate = formats[0].baudrate
        say(f"The {model.part_number} cannot confirm its rate, so {rate} baud is used.")
    elif _search(args, kind, formats):
        return True
    if args.write_only or not can_ask:
        say_list("If the display stays dark:", likely_cures(model, should_answer=False))
        return False
    say_list("No answer. Try these, the likeliest first:", likely_cures(model, should_answer=True))
    if args.baudrate is None:
        # A picture at the wrong rate is noise, and noise can write EEPROM.
        raise DeviceNotFoundError(
            f"Nothing answers on {args.serial_port}. If the module's TXD is not wired, give its "
            f"rate to see the test card: --write-only --baudrate {model.default_baudrate}"
        )
    return False


def allow_for_a_late_adapter(args: argparse.Namespace) -> None:
    """Set a longer latency in ``args``, and tell the user.

    An adapter that passes bytes on late closes the gaps between the bytes of a request, and the
    module then misses the request.
    """
    args.latency = LONG_LATENCY
    say(f"The adapter seems to pass bytes on late, so --latency={LONG_LATENCY} is used.")


def _formats(args: argparse.Namespace, model: Model) -> list[_Format]:
    """List the formats to try: the user's guess, the factory default, then the fastest first."""
    first = args.baudrate or model.default_baudrate, Parity[(args.parity or "none").upper()]
    check_serial_format(model, *first)
    rates = sorted(model.baudrates, key=lambda rate: (rate != model.default_baudrate, -rate))
    lines = dict.fromkeys([first, *((rate, parity) for parity in model.parities for rate in rates)])
    modes = (bool(args.packets), not args.packets) if model.optional_buffer else (False,)
    formats = [
        _Format(rate, parity.name.lower(), packets or None, args.latency)
        for packets in modes
        for rate, parity in lines
    ]
    if args.write_only:
        del formats[1:]
    if args.baudrate and args.latency is None and not model.replies_need_dsr:
        # Before concluding that the link is write-only, retry the user's format with longer gaps.
        formats.append(formats[0]._replace(latency=LONG_LATENCY))
    return formats


def _search(args: argparse.Namespace, kind: type[Device], formats: list[_Format]) -> bool:
    refusals: list[str] = []
    with progress_line("Looking for the baud rate") as advance:
        for tried in formats:
            answer = _ask(args, kind, tried, refusals)
            advance()
            if answer is not Answer.NONE:
                break
    if answer is Answer.NONE:
        for refusal in dict.fromkeys(refusals):
            say(refusal)
        return False
    mode = ", in packet mode" if tried.packets else ""
    say(f"The module answers at {tried.baudrate} baud, parity {tried.parity}{mode}.")
    if tried.latency != args.latency:
        allow_for_a_late_adapter(args)
    vars(args).update(tried._asdict(), buffered=answer is Answer.BUFFERED or None)
    return True


def _ask(
    args: argparse.Namespace, kind: type[Device], tried: _Format, refusals: list[str]
) -> Answer:
    """Query the module in one format. If the port refuses it, add the reason to ``refusals``."""
    query = controls.format_query(kind, bool(tried.packets))
    assert query is not None
    options = vars(args) | tried._asdict() | {"buffered": None, "busy": None}
    interface = factory.open_interface(argparse.Namespace(**options))
    try:
        interface.attach(kind.model)
        return send_query(query, interface, kind.model)
    except UnsupportedError as error:
        refusals.append(str(error))
        return Answer.NONE
    finally:
        interface.cleanup()
