"""Passes the frames, brightness and commands of one of the program's displays on to the VFD."""

import time
from collections.abc import Callable, Hashable, Iterable

from PIL import Image

from luma_noritake.device.controls import Controls
from luma_noritake.errors import Error
from luma_noritake.hosting.catalogue import DisplaySpec
from luma_noritake.hosting.controllers import Action, Instruction, Reader
from luma_noritake.hosting.host import Host
from luma_noritake.picture.convert import rotated
from luma_noritake.support import arguments

#: A program that never sleeps relies on its display's bus to slow it down, and would otherwise
#: starve our link. So each frame delays the next by its bus time, within these limits in seconds.
_SHORTEST_FRAME, _LONGEST_FRAME = 0.01, 0.1
#: A display cannot be read if another one replaces it on the VFD within this many seconds.
_SHORTEST_STAY = 1.0
ROTATED = "rotated by {degrees} degrees as it asks (--rotate 0 shows it upright)"
#: What to tell the user about each way of fitting a frame that is too tall.
_CHOICES = {
    "SCALED": "Its pictures are scaled down (--fit pages shows them at their true size).",
    "LINES": "Its lines of text are closed up to fit (--fit scale scales the whole frame).",
    "PAGES": "Its lines of text are shown in pages (--fit scale shows them all at once, smaller).",
}


class Panel:
    """One display that the program has opened. Only one panel at a time is shown on the VFD.

    :param name: What to call the display in messages, such as the name of its class.
    :param clean_up: The display's cleanup(), which is run at exit if this panel is the one shown.
    """

    def __init__(
        self, host: Host, name: str, kind: DisplaySpec, clean_up: Callable[[], None]
    ) -> None:
        self._host, self.name, self._kind, self._clean_up = host, name, kind, clean_up
        self._reader = Reader(kind.controller)
        #: Where the display is connected, such as its bus and address.
        self.place: Hashable = ()
        #: How many frames have come, and how many writes of pixels in the controller's own format.
        self.frames = self.raw_writes = 0
        self._is_on, self._is_inverse, self._contrast, self._backlight = True, False, 255, 1.0
        self._next_frame = 0.0
        self._has_glass, self._rotation = False, 0
        #: The last frame, which is painted again when the command to light all pixels ends.
        self._frame: Image.Image | None = None
        #: ALL_ON or ALL_OFF, while that command overrides the frame.
        self._all_pixels: Action | None = None
        #: These let `_become_owner` tell a reopened display from a second one at the same place.
        self._took_glass_at, self._times_taken, self._times_cut_short = 0.0, 0, 0
        self._is_second = self._has_told_choice = False
        try:
            self.options = host.options()
        except Error as error:
            host.fail(error)

    def size_for(self, asked: tuple[int, int], rotate: int) -> tuple[int, int]:
        """The width and height to give luma: those asked for, unless --frame-size is given.

        --frame-size is the size before the user's --rotate, but luma will apply the program's
        ``rotate`` to it. So its sides are swapped if those two differ by a quarter turn.
        """
        size, users_rotate = self.options.frame_size, self.options.rotate
        if size is None:
            return asked
        is_across = users_rotate is not None and (users_rotate - rotate) % 2
        return (size[1], size[0]) if is_across else (size[0], size[1])

    def connect(self) -> None:
        """Open the VFD, unless the host opens it only at the first frame."""
        if self._host.owner is None:
            self._host.clean_up = self._clean_up
        try:
            if not self._host.opens_late:
                _ = self._host.vfd
        except Error as error:
            self._host.fail(error)

    def open(self, size: tuple[int, int], mode: str, rotate: int) -> None:
        """Connect, and tell the user how the program's frames of this size will be fitted."""
        rotation = self._rotation = self.rotation_for(size, rotate)
        self.connect()
        if self._host.opens_late:
            return
        vfd = self._host.vfd
        width, height = size[::-1] if rotation % 2 else size
        room = min(vfd.width / width, vfd.height / height)
        notes = [f"{self.name} ({size[0]}x{size[1]}, mode {mode})"]
        if room < 1 and self.options.crop:
            notes.append("cropped")
        elif Controls(vfd).framing.may_lay_out(size, vfd.rotate + rotation):
            is_paged = self.options.fit == "pages"
            notes.append("in pages" if is_paged else f"on {vfd.height} rows")
        elif room < 1:
            notes.append("scaled down to fit")
        elif room >= 2 and not self.options.enlarge:
            notes.append("which --enlarge would enlarge")
        if rotation:
            notes.append(ROTATED.format(degrees=90 * rotation))
        self._host.tell_once(f"{self._host.vfd_name} stands in for {', '.join(notes)}.")

    def rotation_for(self, size: tuple[int, int], rotate: int) -> int:
        """The quarter turns to apply to frames, when the program asks for ``rotate``.

        The program's rotation is followed, with two exceptions. The user's --rotate replaces it,
        since it only suits the way that the program's own panel was mounted. And 90 or 270 degrees
        are ignored unless the picture is tall, so that rotating lays it along the glass.
        """
        if self.options.rotate is not None or (rotate % 2 and size[0] >= size[1]):
            return 0
        return rotate

    def display(self, image: Image.Image, bus_time: float = 0.0) -> None:
        """Show a frame. ``bus_time`` is the seconds that it would take on the program's own bus."""
        self.frames += 1
        time.sleep(max(self._next_frame - time.monotonic(), 0))
        self._next_frame = time.monotonic() + min(max(bus_time, _SHORTEST_FRAME), _LONGEST_FRAME)
        if self._may_use_glass() and self._host.last_panel is not self:
            self._become_owner()
        if not self._may_use_glass():
            self._host.warn_once("The program's second display, %s, is not shown.", self.name)
            return
        self._frame = image.copy()
        self._paint(image)

    def _become_owner(self) -> None:
        """Become the panel that is shown, unless this proves to be a second display.

        A new panel at the same place is usually the same display, opened again. But displays behind
        a multiplexer share an address too, and would keep overwriting each other. So we count how
        often each panel is replaced within `_SHORTEST_STAY`. Once that has happened twice to the
        panel now shown, a panel that was shown earlier may not replace it again.
        """
        other, now = self._host.last_panel, time.monotonic()
        if other is not None and self._host.owner is not None:
            other._times_cut_short += now - other._took_glass_at < _SHORTEST_STAY
            self._is_second = self._times_taken > 0 and other._times_cut_short > 1
            if self._is_second:
                return
            if self._times_taken > 0 and other._times_taken > 1:
                self._host.warn_once("Two displays at one address alternate on the glass.")
        self._host.last_panel, self._took_glass_at, self._is_second = self, now, False
        self._times_taken += 1

    def _paint(self, image: Image.Image) -> None:
        if self._all_pixels is Action.ALL_ON:
            image = Image.new("1", image.size, 1)
        vfd = self._host.vfd
        Controls(vfd).display_fitted(rotated(image, -self._rotation), self._rotation)
        if (pager := Controls(vfd).framing.pager) and pager.method and self.options.fit != "pages":
            self._tell_choice(pager.method.name)
        self._host.owner, self._host.clean_up = self.place, self._clean_up
        if not self._has_glass:
            # A display that was opened before this one may have left the glass off or dim.
            self._has_glass = True
            self._update_brightness_and_power()

    def _tell_choice(self, method: str) -> None:
        # Tell the first way of fitting. Of later changes, only one to pages needs explaining.
        if not self._has_told_choice or method == "PAGES":
            self._has_told_choice = True
            self._host.tell_once(_CHOICES[method])

    def power(self, on: bool) -> None:
        self._is_on = on
        self._update_brightness_and_power()

    def contrast(self, level: int) -> None:
        self._contrast = int(arguments.number("level", level, 0, 255))
        self._update_brightness_and_power()

    def backlight(self, value: float) -> None:
        """Set the backlight to True, False or a percentage. It scales the VFD's brightness."""
        percent = 100 * value if value in (True, False) else value
        self._backlight = arguments.number("The backlight", percent, 0, 100) / 100
        self._update_brightness_and_power()

    def release(self, keep_picture: bool) -> None:
        """Let another display have the VFD."""
        if self._may_use_glass():
            self._host.owner, self._has_glass = None, False
            self._times_taken = self._times_cut_short = 0
            if not keep_picture:
                self._host.blank()

    def command(self, *cmd: int) -> None:
        for instruction in self._reader.instructions(cmd):
            self._carry_out(instruction)

    def data(self, data: Iterable[int]) -> None:
        """Take the parameters of the last command. Any other data is raw pixels, and is dropped."""
        completed = self._reader.parameters(data)
        for instruction in completed:
            self._carry_out(instruction)
        if not completed:
            self.raw_writes += 1
            self._drop("data")

    def _carry_out(self, instruction: Instruction) -> None:
        match instruction.action:
            case Action.ON | Action.OFF:
                self.power(instruction.action is Action.ON)
            case Action.NORMAL | Action.INVERSE:
                self._is_inverse = instruction.action is Action.INVERSE
                has_resume = Action.RESUME in self._kind.controller.actions.values()
                self._set_all_pixels(self._all_pixels if has_resume else None)
            case Action.ALL_ON | Action.ALL_OFF:
                self._set_all_pixels(instruction.action)
            case Action.RESUME:
                self._set_all_pixels(None)
            case Action.CONTRAST:
                self.contrast(instruction.level & 0xFF)
            case Action.MASTER_CONTRAST:
                # Scale the range 0 to 15 up to 0 to 255.
                self.contrast((instruction.level & 0x0F) * 17)
            case None:
                self._drop(f"the command 0x{instruction.code:02X}")

    def _set_all_pixels(self, action: Action | None) -> None:
        changes_picture = (action is Action.ALL_ON) != (self._all_pixels is Action.ALL_ON)
        self._all_pixels = action
        if changes_picture and self._may_use_glass():
            self._paint(self._frame or Image.new("1", self._host.vfd.size))
        self._update_brightness_and_power()

    def _drop(self, what: str) -> None:
        self._host.warn_once(
            "The program sent %s to its %s. That and any like it are dropped: only invert, "
            "on, off and contrast mean something to a VFD.",
            what,
            self.name,
        )

    def _may_use_glass(self) -> bool:
        owner = self._host.owner
        return owner is None or (owner == self.place and not self._is_second)

    def _update_brightness_and_power(self) -> None:
        if not self._may_use_glass():
            return
        vfd = self._host.vfd
        is_lit = self._is_on and (self._backlight > 0 or self._kind.unlit == "dim")
        if not is_lit or self._all_pixels is Action.ALL_OFF:
            vfd.hide()
            return
        is_inverse = self._is_inverse and self._all_pixels is None
        if is_inverse != self._host.is_inverse:
            self._host.is_inverse = is_inverse
            vfd.negative(is_inverse != bool(self.options.negative))
        vfd.contrast(int(self._contrast * self._backlight))
        vfd.show()
