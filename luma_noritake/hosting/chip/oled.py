"""Carries out what a program sends to its OLED chip, and shows each finished frame on the VFD."""

import threading
import time
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress

from PIL import ImageOps

from luma_noritake.hosting import controllers
from luma_noritake.hosting.catalogue import DisplaySpec
from luma_noritake.hosting.chip.memory import Memory
from luma_noritake.hosting.controllers import Action, Instruction, Reader
from luma_noritake.hosting.host import Host
from luma_noritake.hosting.panel import Panel
from luma_noritake.picture.convert import rotated

#: The instructions that are ignored without a warning: stop scrolling (2E), pump voltage (30-33),
#: charge pump (8D), drive pulses (91), DC-DC converter (AD), clock (D5), colour mode (D8),
#: pre-charge (D9), COM pins (DA), VCOM level (DB), no operation (E3) and command lock (FD).
_SETUP = bytes.fromhex("2e 30 31 32 33 8d 91 ad d5 d8 d9 da db e3 fd")
#: A change to a part of the picture is shown once the program has paused for this many seconds.
SHORT_PAUSE = 0.05
#: The pause to wait for instead once a whole frame has begun, since a slow Pi may stall in one.
LONG_PAUSE = 0.3
#: The seconds that a byte and its acknowledge bit take on a 400 kHz bus.
_I2C_BYTE_TIME = 9 / 400_000
_OTHER_CHIP = (
    "The program sets its display up for more than 64 rows, so the chip is no SSD1306 or SH1106, "
    "and its picture will be wrong. If the program has a choice of display, choose one of those."
)


class Oled:
    """One SSD1306, SH1106 or SSD1305. Making it opens the VFD.

    :param place: Where the display is connected, such as its bus and address.
    :param name: What to call the display. By default it is named for the chip.
    :param rows: The panel's height, until the program sets it.
    :param rotation: Returns the quarter turns by which the program's library rotates its drawing.
    """

    def __init__(
        self,
        host: Host,
        place: Hashable,
        name: str | None = None,
        rows: int = 64,
        rotation: Callable[[], int] = lambda: 0,
    ) -> None:
        self._host, self._name, self._rotation = host, name, rotation
        self._reader, self._memory = Reader(controllers.SSD1306), Memory(rows, self._show)
        self._is_mirrored = self._is_flipped = self._is_setting_up = False
        #: The start line and the offset each move the picture up by so many rows, to scroll it.
        self._start_line = self._offset = self._shown_top_row = 0
        #: Runs while there are changes that have not been shown.
        self._timer: threading.Timer | None = None
        self._changed_at = self._bus_time = 0.0
        self._lock = threading.RLock()
        kind = DisplaySpec("", controller=controllers.SSD1306)
        # The panel is given `_show` to call at exit, so the last picture is shown and stays.
        # Drivers of this kind do not clear their display at exit, and many programs draw once and
        # end.
        self._panel = Panel(host, name or self._memory.chip_name, kind, self._show)
        self._panel.place = place
        self._panel.connect()
        #: The chip, size and rotation that the user was last told of.
        self._described: Hashable = None

    def i2c_write(self, message: Iterable[int]) -> None:
        """Take one I2C message, which starts with a control byte.

        Bit 6 of a control byte is set for pixels and clear for commands. If bit 7 is set, the
        control byte covers only the next byte, and then another control byte follows.
        """
        rest = bytes(message)
        # The extra byte is the address.
        self._bus_time += (1 + len(rest)) * _I2C_BYTE_TIME
        while rest:
            control, end = rest[0], 2 if rest[0] & 0x80 else len(rest)
            self.write(rest[1:end], is_data=bool(control & 0x40))
            rest = rest[end:]

    def write(self, values: Iterable[int], is_data: bool) -> None:
        with self._lock:
            if is_data:
                self._memory.store(bytes(values))
            else:
                for instruction in self._reader.instructions(values):
                    self._carry_out(instruction)
            self._changed_at = time.monotonic()
            # A forked child inherits the timer, but not its thread.
            if not (self._timer and self._timer.is_alive()) and self._has_changes():
                self._start_timer(SHORT_PAUSE)

    def _carry_out(self, instruction: Instruction) -> None:
        code, action, parameters = instruction
        # Every driver's set-up gives the panel's rows (A8H), and ends by switching the display on.
        if code == 0xA8:
            self._is_setting_up = True
            if parameters[0] > 0x3F:
                self._host.warn_once(_OTHER_CHIP)
        elif action is Action.ON and self._is_setting_up:
            # Discard the set-up's contrast and offset, which only suit the driver's own panel.
            self._is_setting_up, self._offset = False, 0
            self._panel.contrast(255)
        if code in (0xA0, 0xA1):  # Set the order of the columns.
            # On most panels, A1H and C8H are upright.
            self._is_mirrored = code == 0xA0
        elif code in (0xC0, 0xC8):  # Set the order of the rows.
            self._is_flipped = code == 0xC0
        elif 0x40 <= code <= 0x7F:
            self._start_line = code & 0x3F
        elif code == 0xD3:
            self._offset = parameters[0] & 0x3F
        elif not self._memory.carry_out(code, parameters) and code not in _SETUP:
            self._panel.command(code, *parameters)

    def _has_changes(self) -> bool:
        has_scrolled = self._start_line + self._offset != self._shown_top_row
        return has_scrolled or self._memory.has_fresh_pixels

    def _start_timer(self, seconds: float) -> None:
        self._timer = threading.Timer(seconds, self._show_if_paused)
        # No thread starts while Python exits, but the last frame is shown then anyway.
        with suppress(RuntimeError):
            self._timer.start()

    def _show_if_paused(self) -> None:
        with self._lock:
            self._timer = None
            pause = LONG_PAUSE if self._memory.is_frame_begun else SHORT_PAUSE
            remaining = self._changed_at + pause - time.monotonic()
            if remaining > 0 and self._has_changes():
                self._start_timer(remaining)
            else:
                self._show()

    def _show(self) -> None:
        with self._lock:
            if not self._has_changes():
                return
            self._shown_top_row = self._start_line + self._offset
            frame = self._memory.take_frame(self._shown_top_row)
            # Mirrored and flipped together make a rotation by 180 degrees, which the user's
            # --rotate replaces. A driver that sets only one of them sends mirrored pixels to make
            # up for it, so its frame is always mirrored back.
            if self._is_mirrored != self._is_flipped:
                frame = ImageOps.mirror(frame)
            upright = rotated(frame, -self._rotation())
            rotation = (self._rotation() + 2 * self._is_flipped) % 4
            self._panel.name = self._name or self._memory.chip_name
            if self._described != (description := (self._panel.name, upright.size, rotation)):
                self._described = description
                self._panel.open(upright.size, "1", rotation)
            frame = rotated(upright, self._panel.rotation_for(upright.size, rotation))
            self._panel.display(frame, self._bus_time)
            self._bus_time = 0.0
