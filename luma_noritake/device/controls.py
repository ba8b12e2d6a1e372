"""What this package's own tools may do with a device, beyond its public calls.

The tools are the commands, ``hosting``, ``options``, ``lcdproc`` and ``notices``. They use no
private name of a device and replace none of its methods, which ``tests/test_architecture.py``
checks. Nothing here is public API, so it may change in any release.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from PIL import Image

from luma_noritake.device.base import Device, base_options
from luma_noritake.device.framing import Framing
from luma_noritake.device.managed import Managed, NoticeListener
from luma_noritake.driver.session.condition import Contact
from luma_noritake.driver.session.family import FamilyDriver, Options
from luma_noritake.driver.session.handle import Handle
from luma_noritake.driver.session.probes import FormatQuery
from luma_noritake.errors import LinkError

if TYPE_CHECKING:
    from luma_noritake.device.gu import GuDevice


class Controls:
    """The extra controls of one module, or of a grid of signs. It keeps no state of its own."""

    def __init__(self, device: Managed) -> None:
        self._device = device

    @property
    def interface(self) -> Any:
        """The bus that the device was given: one of ours, or one of luma's."""
        return self._device._serial_interface

    @property
    def framing(self) -> Framing:
        """How frames are fitted to the display, and the pages of the last frame."""
        return self._device._framing

    def display_fitted(self, frame: Image.Image, rotation: int = 0) -> None:
        """Show an upright frame of any size. ``rotation`` adds to the device's own ``rotate``."""
        self._device._display_fitted(frame, rotation)

    def watch_frames(self, watcher: Callable[[Image.Image], None]) -> None:
        """Call ``watcher`` with each frame that the program shows from now on."""
        self._device._frame_watcher = watcher

    def freeze(self) -> None:
        """Keep the present picture: ignore later frames, power, contrast and ``negative``."""
        self._device._freeze()

    def run_unattended(self, repaint_every: float) -> None:
        """From now on wait out failures of the link, instead of raising them.

        Also repaint every ``repaint_every`` seconds. A repaint is put off while the user would
        notice it, for example as a blink.
        """
        self._device._run_unattended(repaint_every)

    @property
    def outage(self) -> LinkError | None:
        """The failure that an unattended device is waiting out, or None if its link works."""
        return self._device._outage

    def show_notice(self, picture: Image.Image | None) -> None:
        """Cover the program's picture with a display-sized mode "1" picture. None uncovers it."""
        self._device._show_notice(picture)

    @property
    def listener(self) -> NoticeListener | None:
        """What receives notices for this device. The device closes it at cleanup."""
        return self._device._listener

    @listener.setter
    def listener(self, listener: NoticeListener | None) -> None:
        self._device._listener = listener

    def close_keeping_picture(self) -> None:
        """Finish sending and release the bus, without blanking the display."""
        self._device._close(keep_picture=True)

    def close_as_at_exit(self) -> None:
        """Run the device's ``cleanup`` as Python's exit would. A failure is logged, not raised."""
        self._device._close_as_at_exit()


@contextmanager
def starting_gently(write_only: bool = False) -> Iterator[None]:
    """Devices made in this block start without a reset, so the last picture stays until replaced.

    The caller must show a frame or flush, since no drawing is sent until then.

    :param write_only: The user has said that replies are not wired, so silence is no fault.
    """
    token = base_options.set(Options(gentle_start=True, write_only=write_only))
    try:
        yield
    finally:
        base_options.reset(token)


def grid_class(kind: type[Device]) -> type[Managed] | None:
    """The class that joins several modules of this kind, or None if they cannot share a line."""
    return kind._grid


def was_asked_in_vain(device: Managed) -> bool:
    """Whether the driver has asked the module something, but has never had a reply."""
    if not isinstance(device, Device):
        return False
    return not device.answers and device._session.status.contact is not Contact.NOT_ASKED


# For `doctor` and `configure`, which examine the driver itself.


def driver_of(device: Device) -> FamilyDriver:
    """The module's driver, from which to read the link's settings and the device's options."""
    return device._family


def handle_of(device: Device) -> Handle:
    """The device's ``Handle``, which runs calls on the thread that talks to the module."""
    return device._handle


def format_query(kind: type[Device], packets: bool) -> FormatQuery | None:
    """How to test a serial format on this kind of module, or None if it never answers."""
    return kind._driver_class.format_query(kind.model, packets)


def irq_has_pulsed(device: "GuDevice") -> bool:
    """Whether the module's /IRQ line has announced a key."""
    return device._inputs()[0].irq_works


def default_serial_settings(device: "GuDevice") -> dict[str, Any]:
    """What ``device.eeprom.configure`` would store for each argument that is left out."""
    return device.eeprom._defaults()
