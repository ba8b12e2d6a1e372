"""Finds a module's baud rate, parity and packet mode, by asking at each until it answers."""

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
    """One way to ask. The fields have the names and the values of the options."""

    baudrate: int
    parity: str
    packets: bool | None
    latency: float | None


def find_format(args: argparse.Namespace, kind: type[Device]) -> bool:
    """Return whether the module answers. If it does, its settings are put in ``args``."""
    model = kind.model
    formats = _formats(args, model)
    # A request whose reply cannot leave stays in the module, so none is made needlessly.
    must_not_ask = model.replies_need_dsr and (args.verify is False or args.write_only)
    can_ask = controls.format_query(kind, False) is not None and not must_not_ask
    if not can_ask:
        rate = formats[0].baudrate
        say(f"The {model.part_number} cannot confirm its rate, so {rate} baud is used.")
    elif _search(args, kind, formats):
        return True
    if args.write_only or not can_ask:
        say_list("If the glass stays dark:", likely_cures(model, should_answer=False))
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
    """An adapter that passes bytes on late runs a request together, and the module misses it."""
    args.latency = LONG_LATENCY
    say(f"The adapter seems to pass bytes on late, so --latency={LONG_LATENCY} is used.")


def _formats(args: argparse.Namespace, model: Model) -> list[_Format]:
    """The likeliest first: the user's guess, the factory's, then the quickest to try."""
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
        # Before the link is called write-only, the user's own format gets longer gaps.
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
    """If the port cannot be set to this format, its reason is added to ``refusals``."""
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
