"""Asks whether a module answers at a serial format that may well be the wrong one.

At a wrong rate the module hears other bytes than those sent. These few were chosen so that no pair
of the modules' formats turns them into an EEPROM write, and a test holds them to it.
"""

from luma_noritake.interface.base import Interface
from luma_noritake.link.inbox import REPLY_SECONDS
from luma_noritake.link.pacer import Pacer
from luma_noritake.models import Family, Model
from luma_noritake.protocol import framing, gu, gw
from luma_noritake.protocol.command import Command, command

#: Lets a module at a slower rate finish the byte that it thinks it is hearing.
_PAUSE = 0.02
_FILLER_LATENCY = 1e-3


def questions(model: Model, packets: bool) -> tuple[list[Command], bytes]:
    """What to send, with a pause after each command, and what the right format's reply ends in."""
    timing = model.timing
    if model.family is Family.GW:
        return [gw.filler(timing), gw.RESET(timing)], bytes((gw.RESET_REPLY,))
    request, reply = gu.CHECKSUM(timing), bytes((sum(gu.CHECKSUM.prefix),))
    if not packets:
        return [
            command("filler", b"\r" * (gu.filler_length(model) + 5), timing.graphic),
            request,
            request,
        ], reply
    frame = next(framing.packets([request])).frame
    request = command("checksum packet", frame, timing.byte)
    filler = command("filler", framing.PACKET_FILLER, timing.byte)
    return [filler, request, request], bytes((framing.ACCEPTED, gu.CHECKSUM_TAG)) + reply


def reply_to_survey(interface: Interface, model: Model, packets: bool) -> bytes | None:
    """The module's last reply, if it is the right one."""
    commands, ending = questions(model, packets)
    pacer, clock = Pacer(interface, model), interface.clock
    for each in commands:
        # Filler can spare a few bytes, and a network's slack after each would take seconds.
        is_filler = each.name == "filler"
        pacer.latency = min(interface.latency, _FILLER_LATENCY) if is_filler else interface.latency
        interface.read()
        pacer.send(each.data, each.busy)
        pacer.await_wire()
        clock.sleep_until(pacer.ready + _PAUSE + 4 * interface.byte_time + 2 * interface.latency)
    heard = interface.read()
    if not heard.endswith(ending):
        clock.sleep_until(clock.now() + REPLY_SECONDS)
        heard += interface.read()
    return heard if heard.endswith(ending) else None
