"""Asks a module for a reply, at a baud rate and parity that may well be wrong.

At a wrong rate the module receives other bytes than those sent. Each family's query is chosen so
that no mismatch of formats can turn it into an EEPROM write, and a test checks this.
"""

from luma_noritake.driver.link.link import REPLY_SECONDS
from luma_noritake.driver.link.pacer import Pacer
from luma_noritake.driver.session.probes import Answer, FormatQuery
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

#: Seconds after each command, in which a module at a slower rate can finish receiving a byte.
_PAUSE = 0.02
_FILLER_LATENCY = 1e-3


def send_query(query: FormatQuery, interface: Interface, model: Model) -> Answer:
    # Some modules cannot reply unless their DSR input is asserted. If the port shows no handshake
    # line, do not ask: the unsent replies would pile up until the module stops.
    if model.replies_need_dsr and interface.lacks_handshake():
        return Answer.NONE
    pacer, clock = Pacer(interface, model), interface.clock
    replies = []
    interface.read()
    for place, each in enumerate(query.commands):
        # The first command is filler: harmless bytes that complete any half-received command. It
        # still works if a few of its bytes are lost, so it gets only a short latency. Allowing a
        # network's latency after each of its bytes would take seconds.
        is_filler = place == 0
        pacer.latency = min(interface.latency, _FILLER_LATENCY) if is_filler else interface.latency
        pacer.send(each.data, each.busy)
        pacer.await_wire()
        clock.sleep_until(pacer.ready + _PAUSE + 4 * interface.byte_time + 2 * interface.latency)
        replies.append(interface.read())
    if query.interpret(replies) is Answer.NONE:
        clock.sleep_until(clock.now() + REPLY_SECONDS)
        replies[-1] += interface.read()
    return query.interpret(replies)
