"""What becomes of one display's frames, lamp settings and commands on the VFD."""

import time
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from PIL import Image

from luma_noritake import arguments
from luma_noritake.device.framing import turned
from luma_noritake.errors import Error
from luma_noritake.hosting.catalogue import Kind
from luma_noritake.hosting.controllers import Command, Effect, Reader
from luma_noritake.hosting.host import Host

#: A program with no sleep counts on its display's bus to pace it, and would starve our link.
_SHORTEST_FRAME = 0.01
_CHOICES = {
    "SCALED": "Its pictures are scaled down (--fit pages shows them at their true size).",
    "LINES": "Its lines of text are closed up to fit (--fit scale scales the whole frame).",
    "PAGES": "Its lines of text are shown in pages (--fit scale shows them all at once, smaller).",
}


class Panel:
    """
    :param name: The class that the program asked for.
    :param clean_up: Ends the display in the program's own way, at exit.
    """

    def __init__(self, host: Host, name: str, kind: Kind, clean_up: Callable[[], None]) -> None:
        self._host, self._name, self._kind, self._clean_up = host, name, kind, clean_up
        self._reader = Reader(kind.controller)
        #: Where the display is connected.
        self.place: Hashable = ()
        #: How many frames have come, and how many writes of pixels in the controller's own format.
        self.frames = self.raw_writes = 0
        self._is_on, self._is_inverse, self._contrast, self._backlight = True, False, 255, 1.0
        self._next_frame = 0.0
        self._has_glass, self._turns = False, 0
        try:
            self.options = host.options()
        except Error as error:
            host.fail(error)

    def size_for(self, asked: tuple[int, int], rotate: int) -> tuple[int, int]:
        """luma's width and height, which --frame-size gives as it would for the VFD itself."""
        size, users_rotate = self.options.frame_size, self.options.rotate
        if size is None:
            return asked
        is_across = users_rotate is not None and (users_rotate - rotate) % 2
        return (size[1], size[0]) if is_across else (size[0], size[1])

    def open(self, size: tuple[int, int], mode: str, rotate: int) -> None:
        """``size`` is the one that the program sees."""
        self._turns = turns = self.turns(size, rotate)
        if self._host.owner is None:
            self._host.clean_up = self._clean_up
        if self._host.opens_late:
            return
        try:
            vfd = self._host.vfd
        except Error as error:
            self._host.fail(error)
        width, height = size[::-1] if turns % 2 else size
        room = min(vfd.width / width, vfd.height / height)
        notes = [f"{self._name} ({size[0]}x{size[1]}, mode {mode})"]
        if room < 1 and self.options.crop:
            notes.append("cropped")
        elif vfd._framing.may_lay_out(size, vfd.rotate + turns):
            is_paged = self.options.fit == "pages"
            notes.append("in pages" if is_paged else f"on {vfd.height} rows")
        elif room < 1:
            notes.append("scaled down to fit")
        elif room >= 2 and not self.options.enlarge:
            notes.append("which --enlarge would enlarge")
        if turns:
            notes.append(f"turned by {90 * turns} degrees as it asks (--rotate 0 shows it upright)")
        self._host.tell_once(f"{self._host.vfd_name} stands in for {', '.join(notes)}.")

    def turns(self, size: tuple[int, int], rotate: int) -> int:
        """The program's rotation suits the way its own panel was mounted, so the user's wins.

        A quarter turn is only wanted if it lays a tall picture along the glass.
        """
        if self.options.rotate is not None or (rotate % 2 and size[0] >= size[1]):
            return 0
        return rotate

    def display(self, image: Image.Image) -> None:
        self.frames += 1
        time.sleep(max(self._next_frame - time.monotonic(), 0))
        self._next_frame = time.monotonic() + _SHORTEST_FRAME
        if not self._may_use_glass():
            self._host.warn_once("The program's second display, %s, is not shown.", self._name)
            return
        vfd = self._host.vfd
        vfd._display_fitted(turned(image, -self._turns), self._turns)
        if (pager := vfd._framing.pager) and pager.method and self.options.fit != "pages":
            self._host.tell_once(_CHOICES[pager.method.name])
        self._host.owner, self._host.clean_up = self.place, self._clean_up
        if not self._has_glass:
            # A display that was opened before this one may have left the glass off or dim.
            self._has_glass = True
            self._update_lamp()

    def power(self, on: bool) -> None:
        self._is_on = on
        self._update_lamp()

    def contrast(self, level: int) -> None:
        self._contrast = int(arguments.number("level", level, 0, 255))
        self._update_lamp()

    def backlight(self, value: float) -> None:
        """True, False, or a percentage."""
        percent = 100 * value if value in (True, False) else value
        self._backlight = arguments.number("The backlight", percent, 0, 100) / 100
        self._update_lamp()

    def release(self, keep_picture: bool) -> None:
        if self._may_use_glass():
            self._host.owner, self._has_glass = None, False
            if not keep_picture:
                self._host.blank()

    def command(self, *cmd: int) -> None:
        for command in self._reader.commands(cmd):
            self._carry_out(command)

    def data(self, data: Iterable[int]) -> None:
        completed = self._reader.parameters(data)
        for command in completed:
            self._carry_out(command)
        if not completed:
            self.raw_writes += 1
            self._drop("data")

    def _carry_out(self, command: Command) -> None:
        match command.effect:
            case Effect.ON | Effect.OFF:
                self.power(command.effect is Effect.ON)
            case Effect.NORMAL | Effect.INVERSE:
                self._is_inverse = command.effect is Effect.INVERSE
                self._update_lamp()
            case Effect.CONTRAST:
                self.contrast(command.level & 0xFF)
            case Effect.MASTER_CONTRAST:
                self.contrast((command.level & 0x0F) * 17)
            case None:
                self._drop(f"the command 0x{command.code:02X}")

    def _drop(self, what: str) -> None:
        self._host.warn_once(
            "The program sent %s to its %s. That and any like it are dropped: only invert, "
            "on, off and contrast mean something to a VFD.",
            what,
            self._name,
        )

    def _may_use_glass(self) -> bool:
        return self._host.owner in (None, self.place)

    def _update_lamp(self) -> None:
        if not self._may_use_glass():
            return
        vfd: Any = self._host.vfd
        is_lit = self._is_on and (self._backlight > 0 or self._kind.unlit == "dim")
        if not is_lit:
            vfd.hide()
            return
        if self._is_inverse != self._host.is_inverse:
            self._host.is_inverse = self._is_inverse
            vfd.negative(self._is_inverse != bool(self.options.negative))
        vfd.contrast(int(self._contrast * self._backlight))
        vfd.show()
