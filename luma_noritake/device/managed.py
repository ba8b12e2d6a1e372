"""The base class of ``Device`` and ``SignGrid``, with luma's attributes and the cleanup."""

import atexit
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Protocol

from luma.core.const import common
from luma.core.device import device
from PIL import Image

from luma_noritake.device.framing import Framing, PageTurn
from luma_noritake.driver.link.processes import at_end_of_worker_process
from luma_noritake.errors import Error, LinkError, log
from luma_noritake.interface.base import Interface
from luma_noritake.picture.convert import is_one_bit, rotated
from luma_noritake.support import arguments
from luma_noritake.support.caching import cached_property
from luma_noritake.support.closing import cleaning_up

if TYPE_CHECKING:
    from argparse import Namespace

    from typing_extensions import Self

    from luma_noritake.simulator.simulated import simulated


class NoticeListener(Protocol):
    """What receives notices for a device."""

    def close(self, linger: float = 0) -> None: ...


class Managed(device, ABC):
    """A luma device that is a context manager, and that reports a failure at exit."""

    width: int
    height: int
    size: tuple[int, int]
    bounding_box: arguments.Box
    rotate: int
    mode: str
    #: Whether ``cleanup`` leaves the picture on the display. You may change this at any time.
    persist: bool
    preprocess: Callable[[Image.Image], Image.Image]
    clear: Callable[[], None]
    #: The parsed options, on a device that ``get_device`` has opened.
    args: "Namespace"
    # This package's commands and services set the next three through ``controls.Controls``.
    _listener: NoticeListener | None = None
    _frame_watcher: Callable[[Image.Image], None] | None = None
    _is_frozen = False
    _follows_pages = False

    def _register(
        self, serial_interface: Any, framing: Framing, rotate: int, persist: bool
    ) -> None:
        # This replaces luma's __init__, whose exit hook would keep a closed device alive for ever.
        self._const, self._serial_interface = common, serial_interface
        device.capabilities(self, *framing.size, rotate, framing.mode)
        self._framing = framing
        if isinstance(serial_interface, Interface):
            framing.follow(serial_interface.clock)
        self.persist = persist
        atexit.register(self._close_as_at_exit)
        self._cancel_exit_hook = at_end_of_worker_process(self._close_as_at_exit)

    @cached_property
    def simulator(self) -> "simulated":
        """The simulator that the device draws on, for a test or a notebook to look at.

        :raises AttributeError: The device is not on a ``simulated()`` interface. You can test for
            that with ``hasattr``.
        """
        from luma_noritake.simulator.simulated import simulated

        if not isinstance(self._serial_interface, simulated):
            raise AttributeError(
                f"This device has no simulator, because its interface is "
                f"{type(self._serial_interface).__name__}. Give it simulated() instead, or give "
                "get_device() the option --interface simulated."
            )
        return self._serial_interface

    def display(self, image: Image.Image) -> None:
        """Show an image on the whole display. Only what has changed is sent.

        :param image: A Pillow image of the device's ``size``, in any mode. Greys and colours become
            dots as ``dither`` says, and transparent pixels are dark.
        :raises ArgumentError: ``image`` is not a Pillow image, or has the wrong size.
        """
        if self._is_frozen:
            return
        frame = self.preprocess(arguments.picture("The frame", image, self.size))
        if is_one_bit(frame) and frame.size == self._framing.glass:
            self._framing.forget_pages()
            self._show_picture(frame)
            self._tell_watcher(frame)
        else:
            self._display_fitted(rotated(frame, -self.rotate))

    def cleanup(self) -> None:
        """Finish sending, blank the display unless ``persist`` is set, and release the bus.

        This runs by itself at the end of a ``with`` block or of the program. It is safe to call
        twice.

        A program may replace this method. The last frame is then still painted at exit, and stays.
        A device that was created in a ``multiprocessing.Process`` is cleaned up with that process.

        :raises LinkError: The last bytes could not be sent. The bus is released all the same.
        """
        with cleaning_up():
            self._close(self.persist)

    @abstractmethod
    def flush(self) -> None:
        """Wait until the display shows everything that has been drawn so far."""

    @abstractmethod
    def hide(self) -> None:
        """Turn the display off. The picture is kept."""

    @abstractmethod
    def show(self) -> None:
        """Turn the display on."""

    @abstractmethod
    def contrast(self, level: int) -> None:
        """Set the brightness, from 0 to 255."""

    @abstractmethod
    def negative(self, on: bool = True) -> None:
        """Swap lit and dark on the whole display."""

    @abstractmethod
    def _close(self, keep_picture: bool) -> None: ...

    @abstractmethod
    def _show_picture(self, picture: Image.Image) -> None:
        """Show a mode "1" picture that has the size of the glass, and is rotated already."""

    @abstractmethod
    def _follow_pages(self, page: Callable[[], PageTurn | None]) -> None:
        """From now on call ``page`` regularly, and show the page that it returns."""

    @abstractmethod
    def _run_unattended(self, repaint_every: float) -> None:
        """See ``Controls.run_unattended``."""

    @property
    @abstractmethod
    def _outage(self) -> LinkError | None:
        """See ``Controls.outage``."""

    @abstractmethod
    def _show_notice(self, picture: Image.Image | None) -> None:
        """See ``Controls.show_notice``."""

    def _stop_listening(self) -> None:
        if self._listener:
            self._listener.close()

    def _display_fitted(self, frame: Image.Image, rotation: int = 0) -> None:
        """Show an upright frame of any size, rotated by ``rotation`` as well as by ``rotate``."""
        if self._is_frozen:
            return
        framing = self._framing
        self._show_picture(framing.picture(frame, self.rotate + rotation))
        self._tell_watcher(frame)
        if not self._follows_pages and (pager := framing.pager) and pager.shown.pages:
            self._follow_pages(framing.turn_page)
            self._follows_pages = True

    def _tell_watcher(self, frame: Image.Image) -> None:
        if self._frame_watcher:
            self._frame_watcher(frame)

    def _freeze(self) -> None:
        self._is_frozen = True

    def _unregister(self) -> None:
        atexit.unregister(self._close_as_at_exit)
        self._cancel_exit_hook()

    def _close_as_at_exit(self) -> None:
        try:
            try:
                # To keep the picture, luma's users often replace `cleanup` with a function that
                # does nothing. Many of those take an argument, so calling them raises TypeError.
                with suppress(TypeError):
                    self.cleanup()
            finally:
                self._close(keep_picture=True)
        except Error as error:
            log.error("%s", error)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *exception: object) -> None:
        self.cleanup()
