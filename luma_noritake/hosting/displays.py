"""`StandIn`, the base class that makes luma's display classes draw on the VFD."""

import functools
import importlib
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, ClassVar, NoReturn

from luma.core.const import common
from luma.core.device import device
from luma.core.interface import serial
from PIL import Image

from luma_noritake.errors import UnsupportedError
from luma_noritake.hosting import buses
from luma_noritake.hosting.attributes import add_attributes
from luma_noritake.hosting.catalogue import DisplaySpec
from luma_noritake.hosting.host import Host
from luma_noritake.hosting.panel import Panel
from luma_noritake.picture.convert import rotated
from luma_noritake.support import arguments
from luma_noritake.support.caching import cached_property

#: The private attributes that luma's drivers use to pack and place pixels. A stand-in has none of
#: these, so `rescue_frames` catches the error when a subclass's ``display`` reads one. Any other
#: missing attribute is a fault in the program, and is raised as usual.
_INTERNALS = {
    "_apply_offsets", "_brightness", "_channel", "_color_order", "_colors", "_column_offset",
    "_correction_angle", "_flush", "_inflate_bbox", "_last_image", "_leds", "_mapping", "_mask",
    "_nibble_order", "_offsets", "_page_address_offset", "_pagelen", "_populate",
    "_prev_brightness", "_render_greyscale", "_render_mono", "_rows", "_set_position", "_ws",
}  # fmt: skip


class StandIn(device):
    """Replaces luma's ``device`` as the base class of luma's displays.

    Our own attributes start with ``_vfd``, so that they cannot clash with a program's subclass.
    """

    _vfd_host: ClassVar[Host]
    _vfd_kind: ClassVar[DisplaySpec] = DisplaySpec("")
    _vfd_name: ClassVar[str] = "display"
    #: The program exits after this many frames, as with gifanim's ``max_frames``.
    _vfd_max_frames: int | None = None
    size: tuple[int, int]
    rotate: int
    mode: str
    preprocess: Callable[[Image.Image], Image.Image]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        rescue_frames(cls)

    def __init__(self, const: Any = None, serial_interface: Any = None, **kwargs: Any) -> None:
        panel = self._vfd_panel
        self._const = const or common
        interface: Any = serial_interface or serial.i2c()
        self._serial_interface = interface
        panel.place = buses.place(interface)
        # Some programs call `command` and `data` on the interface instead of on the display.
        with suppress(AttributeError):
            interface.command, interface.data = panel.command, panel.data

    @cached_property
    def _vfd_panel(self) -> Panel:
        # The program may replace `cleanup` at any time, so it is looked up late.
        return Panel(self._vfd_host, self._vfd_name, self._vfd_kind, lambda: self.cleanup())

    def capabilities(self, width: int, height: int, rotate: int, mode: str = "1") -> None:
        panel = self._vfd_panel
        width, height = panel.size_for((width, height), rotate)
        width, height = arguments.frame_side("width", width), arguments.frame_side("height", height)
        device.capabilities(self, width, height, rotate, mode)
        self.mode = panel.options.frame_mode or mode
        panel.open(self.size, self.mode, rotate)

    def display(self, image: Image.Image) -> None:
        panel = self._vfd_panel
        # Always run `preprocess`, since a subclass may do more there than rotate. It has rotated
        # the image by ``self.rotate``, so undo that and apply the rotation that the VFD needs.
        image = self.preprocess(arguments.picture("The frame", image))
        panel.display(rotated(image, panel.rotation_for(self.size, self.rotate) - self.rotate))
        if panel.frames == self._vfd_max_frames:
            sys.exit(0)

    def show(self) -> None:
        self._vfd_panel.power(True)

    def hide(self) -> None:
        self._vfd_panel.power(False)

    def contrast(self, level: int | None = None, value: int | None = None) -> None:
        # luma's classes differ in what they call the argument.
        self._vfd_panel.contrast(value if level is None else level)  # type: ignore[arg-type]

    def command(self, *cmd: int, **timing: Any) -> None:
        self._vfd_panel.command(*cmd)

    def data(self, data: Iterable[int]) -> None:
        self._vfd_panel.data(data)

    def cleanup(self) -> None:
        """Give up the VFD. It stays open until exit, since the program may open another display."""
        self._vfd_panel.release(keep_picture=self.persist)


class Backlight:
    """Replaces luma.lcd's ``backlight``, which is called with True, False or a percentage."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel

    def __call__(self, value: float) -> None:
        self._panel.backlight(value)

    def cleanup(self) -> None:
        """Do nothing. luma's backlight frees its GPIO pin here, but this one has no pin."""


def constructor(package: str, name: str, kind: DisplaySpec) -> Callable[..., None]:
    """Make the ``__init__`` for the stand-in of ``luma.<package>.device.<name>``."""
    names = kind.positional.split()

    def __init__(self: Any, *args: Any, **kwargs: Any) -> None:
        given = dict(zip(names, args, strict=False)) | kwargs
        const = given.get("const") or _constants(package, name)
        StandIn.__init__(self, const, given.get("serial_interface"))
        if kind.unlit:
            self.backlight = Backlight(self._vfd_panel)
        if kind.size or "width" in names:
            # As in luma, a size or a mode is ignored unless the class has an argument for it.
            _take_settings(self, kind, {key: given[key] for key in names if key in given})
        add_attributes(self, name, kind, given)

    return __init__


def _take_settings(display: Any, kind: DisplaySpec, given: dict[str, Any]) -> None:
    """Set the size, rotation, mode and contrast from the constructor's arguments."""
    width, height = kind.size or (0, 0)
    width, height = given.get("width", width), given.get("height", height)
    if "cascaded" in kind.positional:
        # `cascaded` counts the 8x8 blocks of an LED matrix, or the single LEDs of a colour strip.
        block = 8 if kind.mode == "1" else 1
        if given.get("cascaded") is not None:
            width, height = given["cascaded"] * block, block
        display.cascaded = width * height // block**2
    display.capabilities(width, height, given.get("rotate", 0), given.get("mode", kind.mode))
    # We do not use these, but subclasses adjust them to suit the wiring of their panel.
    display._pages, display._colstart, display._colend = height // 8, 0, width
    display._vfd_max_frames = given.get("max_frames")
    if "contrast" in given:
        display.contrast(given["contrast"])
    if "block_orientation" in kind.positional or kind.base == "emulator":
        display.segment_mapper = refusal("sevensegment")


def _constants(package: str, name: str) -> Any:
    with suppress(ImportError):
        return getattr(importlib.import_module(f"luma.{package}.const"), name, None)
    return None


def refusal(name: str) -> Callable[..., NoReturn]:
    """Make a function that raises the error for the character display ``name``."""

    def refuse(*args: Any, **kwargs: Any) -> NoReturn:
        StandIn._vfd_host.fail(
            UnsupportedError(
                f"The program uses {name}, a character display, and only pixel displays can be "
                "stood in for. Choose one of those in the program's settings, if it has any."
            )
        )

    return refuse


def rescue_frames(subclass: Any) -> None:
    """Wrap a subclass's own ``display``, so that its frames reach the VFD.

    Such a method may pack the pixels and write them to the controller itself, and a stand-in drops
    those writes. The wrapper notices this, and shows the image that the method was given.
    """
    own_display = subclass.display
    if own_display is StandIn.display or hasattr(own_display, "rescues_frames"):
        return

    @functools.wraps(own_display)
    def display(self: StandIn, *args: Any, **kwargs: Any) -> Any:
        panel, result = self._vfd_panel, None
        frames, raw_writes = panel.frames, panel.raw_writes
        try:
            result = own_display(self, *args, **kwargs)
        except AttributeError as error:
            # A method that needs the real driver's internals was about to write pixels itself.
            if error.obj is not self or error.name not in _INTERNALS or panel.frames > frames:
                raise
            panel.raw_writes += 1
        image = args[0] if args else kwargs.get("image")
        if panel.frames == frames and panel.raw_writes > raw_writes and image is not None:
            StandIn.display(self, image)
        return result

    vars(display)["rescues_frames"] = True
    subclass.display = display
