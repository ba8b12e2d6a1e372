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
        #: The picture, with one bit for each pixel. Where the module drew a ROM character or an
        #: icon, it holds a *placeholder*: our own version of the shape, which may differ from the
        #: module's.
        self.bits = 0
        #: Whether the glass still shows the last program's picture, after a start with no reset.
        #: Nothing of this state has been sent yet.
        self.held_back = False
        #: A mask of the pixels that may differ from ``bits``, such as those under placeholders. It
        #: is in the glass's own coordinates, so ``view`` does not shift it.
        self.unknown = 0
        #: The ROM characters that were drawn in the unknown pixels.
        self.rom_text = RomText()
        #: Whether the unknown pixels hold something for which ``bits`` has no placeholder, such as
        #: what raw bytes or another program's macro drew. A repaint would erase it.
        self.untracked = False
        #: While a macro is recorded, the pixels that it has not overwritten. They will show
        #: whatever is on the glass when the macro runs, inverted where ``bits`` is lit.
        self.see_through = 0
        #: Whether a macro has had to overwrite see-through pixels that the program did not draw on.
        self.erases = False
        #: The ROM text and icons that the last ``device.batch()`` drew, so that the next batch need
        #: not send them again. Any other drawing empties this.
        self.overlays: Sequence[object] = ()
        #: Which of "brightness" and "powered" the module has already, so need not be sent again.
        self.already_sent: set[str] = set()
        #: Which of "brightness" and "powered" the program has set. A macro changes only these.
        self.ever_set: set[str] = set()
        #: Lasting settings and effects, by name, as the commands that bring them back.
        self.replay_commands: dict[str, list[Command]] = {}

    def shows(self, bits: int) -> bool:
        """Whether a frame of this picture would send nothing."""
        return bits == self.bits and not (self.unknown or self.held_back)
