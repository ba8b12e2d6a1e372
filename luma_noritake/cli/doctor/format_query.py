"""Asks whether a module answers at a serial format that may well be the wrong one.

At a wrong rate the module hears other bytes than those sent. Each family's few were chosen so that
no pair of its formats turns them into an EEPROM write, and a test holds them to it.
"""

from luma_noritake.driver.link.link import REPLY_SECONDS
from luma_noritake.driver.link.pacer import Pacer
from luma_noritake.driver.session.probes import Answer, FormatQuery
from luma_noritake.interface.base import Interface
from luma_noritake.models import Model

#: Lets a module at a slower rate finish the byte that it thinks it is hearing.
_PAUSE = 0.02
_FILLER_LATENCY = 1e-3


def send_query(query: FormatQuery, interface: Interface, model: Model) -> Answer:
    # A reply that cannot leave the module would pile up there, and in the end stop it.
    if model.replies_need_dsr and interface.lacks_handshake():
        return Answer.NONE
    pacer, clock = Pacer(interface, model), interface.clock
    replies = []
    interface.read()
    for place, each in enumerate(query.commands):
        # Filler can spare a few bytes, and a network's slack after each would take seconds.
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
