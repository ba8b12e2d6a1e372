"""What the ``doctor`` command needs to know of a family.

A ``FormatQuery`` helps it to find the module's baud rate and parity. ``Probes`` lets it safely draw
the test patterns that show whether a real module behaves as we assume.
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from luma_noritake.driver.protocol.command import Command


class Probes(NamedTuple):
    #: Every command that writes EEPROM or flash, or changes the rate, holds one of these bytes.
    risky_bytes: bytes
    #: Harmless bytes that complete any command that was cut short. They should draw nothing.
    filler: list[Command]
    #: A reset, after which the module should take a picture as it does after start-up.
    reset: list[Command]
    #: Whether ``FamilyDriver.received_everything`` should be able to say yes.
    has_checksum: bool = False
    #: Whether no source says where a graphic write starts, so that ``bottom_origin`` may help.
    origin_is_assumed: bool = False


class Answer(Enum):
    """Whether a module was heard to answer a ``FormatQuery``."""

    NONE = auto()
    HEARD = auto()
    #: Heard, in the form that shows the optional receive buffer to be on.
    BUFFERED = auto()


class FormatQuery(NamedTuple):
    """How to ask whether a module answers, at a serial format that may be the wrong one."""

    #: The commands to send, of which the first is filler. Each is followed by a pause.
    commands: list[Command]
    #: Works out the answer from the bytes that came back after each command.
    interpret: Callable[[list[bytes]], Answer]
