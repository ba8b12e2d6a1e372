"""What the doctor needs to know of a family, in order to try the driver's assumptions."""

from typing import NamedTuple

from luma_noritake.protocol.command import Command


class Probes(NamedTuple):
    #: Every command that writes EEPROM or flash, or changes the rate, holds one of these bytes.
    risky_bytes: bytes
    #: What ends a command that was cut short. It should not show.
    filler: list[Command]
    #: A reset, after which the module should take a picture as it does after start-up.
    reset: list[Command]
    #: Whether ``Session.received_everything`` should be able to say yes.
    has_checksum: bool = False
    #: Whether no source says where a graphic write starts, so that ``bottom_origin`` may help.
    origin_is_assumed: bool = False
