"""What the module should be showing. A recovery rebuilds the module from this alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.session.rom_text import RomText
from luma_noritake.driver.session.view import View


@dataclass
class Counters:
    """What a device has done so far."""

    #: Frames that reached the glass, unchanged ones included.
    frames: int = 0
    #: Frames that a newer one replaced in background mode.
    drops: int = 0
    #: Bytes written to the bus. Modules that share a line share this count.
    bytes: int = 0
    #: Packets sent again.
    resends: int = 0
    #: Times the module was resynchronised and repainted after a fault.
    recoveries: int = 0


class State:
    """What every family has. A family adds its own in a subclass."""

    def __init__(self, brightness: int, view: View) -> None:
        self.brightness = brightness
        self.powered = True
        #: The highest brightness that the screen saver allows for now, where zero is blank.
        self.saver_limit: int | None = None
        self.view = view
        #: The picture, with placeholders where the module drew shapes of its own.
        self.bits = 0
        #: Whether none of this has been sent yet, and the glass shows the last program's picture.
        self.held_back = False
        #: The pixels of the glass that may differ from ``bits``. An orbit does not shift them.
        self.unknown = 0
        #: The ROM characters among them.
        self.rom_text = RomText()
        #: Whether they hold something for which ``bits`` has no placeholder, such as what raw
        #: bytes or another program's macro drew. Painting over them would erase it.
        self.untracked = False
        #: In a macro, the unknown pixels that still depend on the picture that it will be run on.
        #: It leaves them as they are, or inverts those that are lit in ``bits``.
        self.see_through = 0
        #: Whether a macro has had to overwrite some of those without being asked to.
        self.erases = False
        #: What the last batch drew in the module's own shapes, until anything else is drawn.
        self.overlays: Sequence[object] = ()
        #: Which of "brightness" and "powered" were sent as they stand, so need not be sent again.
        self.already_sent: set[str] = set()
        #: Which of those two have been set at all. A macro leaves the other as it finds it.
        self.ever_set: set[str] = set()
        #: Lasting settings and effects, by name, as the commands that bring them back.
        self.replay_commands: dict[str, list[Command]] = {}

    def shows(self, bits: int) -> bool:
        """Whether a frame of this picture would send nothing."""
        return bits == self.bits and not (self.unknown or self.held_back)
