"""The VFD that a hosted program's displays share, from its options to its closing."""

import _thread
import argparse
import atexit
import os
import sys
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, NoReturn
from weakref import WeakKeyDictionary

from luma_noritake.device.controls import Controls
from luma_noritake.device.managed import Managed
from luma_noritake.errors import Error, log
from luma_noritake.hosting import buses
from luma_noritake.hosting.script_options import Options, OptionsAfterScript, merged
from luma_noritake.options import factory, unattended, waiting
from luma_noritake.options.stopping import Deadline
from luma_noritake.support.caching import cached_property

if TYPE_CHECKING:
    from luma_noritake.hosting.gpio.pins import Pins

SERVED = (
    "a display of luma.oled, luma.lcd, luma.led_matrix, luma.emulator, luma's parser, "
    "adafruit_ssd1306 or Adafruit_SSD1306, or an SSD1306 or SH1106 on I2C"
)
NO_DISPLAY = f"The program opened no display, so nothing was shown. It must open {SERVED}."
#: A program that has opened no display after this long gets a line about it.
SECONDS_UNTIL_HINT = 10.0
#: `--stop-after` counts from when the display opens, and waits at least this long for that.
_SECONDS_TO_OPEN = 5.0
_real_exit = os._exit


class Host:
    def __init__(self) -> None:
        #: The options that were given before SCRIPT, after it, and to `stand_in`.
        self.before_script: Options = {}
        self.after_script = OptionsAfterScript([])
        self.defaults: Options = {}
        #: What the script's parser said about the VFD while it named another display.
        self.from_script: Options = {}
        #: Tells the user what was stood in for.
        self.tell: Callable[[str], None] = log.info
        self.deadline = Deadline(self._keep_last_picture, self.end_now)
        self.deadline.pass_on_to_forks()
        self.has_opened = False
        #: Whether the program has started another process, which may be the one that draws.
        self.has_children = False
        #: The last error that was told, since many programs swallow it and go on without a display.
        self.failure: Error | None = None
        #: Where the display that has the glass is connected. The first one to draw gets it.
        self.owner: Hashable = None
        #: The `Panel` that drew last. Two may have the same place.
        self.last_panel: Any = None
        #: The cleanup of the display that has the glass, or else of the newest. It runs at exit.
        self.clean_up: Callable[[], None] = lambda: None
        #: Every device of ours, and the process that used it last.
        self.devices: WeakKeyDictionary[Managed, int] = WeakKeyDictionary()
        #: Whether the program has inverted the glass.
        self.is_inverse = False
        #: Whether displays wait for their first frame before they open the VFD.
        self.opens_late = False
        self._vfd: Managed | None = None
        self._simulated: list[Managed] = []
        self._told: set[str] = set()
        self._is_closing = False
        self._lock = threading.RLock()

    def options(self, from_script: Options | None = None) -> argparse.Namespace:
        from_script = self.from_script if from_script is None else from_script
        return merged(self.defaults, from_script, self.after_script.options(), self.before_script)

    @cached_property
    def pins(self) -> "Pins":
        """The program's GPIO pins, where they are fake."""
        from luma_noritake.hosting.gpio.pins import Pins

        # Without `run`, what the host tells is only logged as information, which nobody sees.
        tell = self.warn_once if self.tell == log.info else self.tell_once
        return Pins(self.options, tell, self.fail)

    @property
    def showed_nothing(self) -> bool:
        return not (self.has_opened or self.has_children or self.deadline.is_child)

    def start_deadline(self) -> None:
        """Start the timer for --stop-after. It starts again when the first display opens."""
        # An option after SCRIPT that is wrong may yet prove to be the script's own.
        with suppress(Error):
            if (seconds := self.options().stop_after) is not None and not self.has_opened:
                self.deadline.start(max(seconds, _SECONDS_TO_OPEN))

    def hint_if_no_display_opens(self) -> None:
        def wait() -> None:
            time.sleep(SECONDS_UNTIL_HINT)
            if self.showed_nothing and self.failure is None:
                self.warn_once(
                    f"The program has opened no display after {SECONDS_UNTIL_HINT:g} seconds. "
                    f"A VFD can stand in only for {SERVED}."
                )

        # Not a `threading.Thread`, which a program that joins all its threads would wait for.
        _thread.start_new_thread(wait, ())

    def adopt(self, device: Managed, options: argparse.Namespace) -> None:
        """Note that one of our devices has opened."""
        self.devices[device] = os.getpid()
        is_inherited = self.deadline.is_child and self.deadline.due is not None
        if options.stop_after is not None and not (self.has_opened or is_inherited):
            self.deadline.start(options.stop_after)
        self.has_opened = True

    def flush(self) -> None:
        """Wait for the last frame, and a short while for an unplugged adapter."""
        if self._vfd is not None and not (self.has_children or self.deadline.is_child):
            self._vfd.flush()
        for device in self.devices_in_use():
            unattended.finish(device)

    def require_display(self) -> None:
        """Raises if the last frame has not been shown, which the program was never told."""
        for device in self.devices_in_use():
            unattended.require_display(device)

    def open_device(self, from_script: Options, **settings: Any) -> Managed:
        """A device of ours for the program to use directly."""
        return self._open(self.options(from_script), **settings)

    @property
    def vfd(self) -> Managed:
        """The device behind the stand-ins. They fit its frames, and blank it if they should."""
        if self._vfd is None:
            with self._lock:
                if self._vfd is None:
                    options = self.options()
                    options.frame_size = options.frame_mode = None
                    self._vfd = self._open(options, persist=True)
                    atexit.register(self._clean_up_display)
        self.devices[self._vfd] = os.getpid()
        return self._vfd

    @property
    def vfd_name(self) -> str:
        options = self.options()
        number = factory.device_class(options).model.part_number
        return f"A simulated {number}" if factory.is_simulated(options) else f"The {number}"

    def blank(self) -> None:
        """Blank the glass, unless the picture is to be kept, as for a recording or a terminal."""
        options = self.options()
        if options.persist or factory.is_simulated(options):
            return
        if self._is_closing:
            # The device knows whether a forked process has taken the glass over.
            self.vfd.persist = False
        else:
            self.vfd.hide()
            self.vfd.clear()

    def tell_once(self, line: str) -> None:
        if line not in self._told:
            self._told.add(line)
            self.tell(line)

    def warn_once(self, message: str, *values: object) -> None:
        if message not in self._told:
            self._told.add(message)
            log.warning(message, *values)

    def fail(self, error: Error) -> NoReturn:
        self.failure = error
        self.tell_once(str(error))
        raise error

    def end_now(self, status: int) -> NoReturn:
        """As ``os._exit``, but the last frame is sent and ``--output`` is written first."""
        # The threads that are still running would complain of the closed device.
        threading.excepthook = lambda details: None
        try:
            if not status and self.showed_nothing:
                status = 1
                self.tell(NO_DISPLAY)
            elif not status and any(Controls(device).outage for device in self.devices_in_use()):
                status = 1
            self._clean_up_display()
            for device in self.devices_in_use():
                Controls(device).close_as_at_exit()
            sys.stdout.flush()
        finally:
            _real_exit(status)

    def devices_in_use(self) -> list[Managed]:
        """The devices that this process has to close, the newest first."""
        return [each for each, process in self.devices.items() if process == os.getpid()][::-1]

    def _open(self, options: argparse.Namespace, **settings: Any) -> Managed:
        keys = None
        if options.button:
            from luma_noritake.hosting.gpio.keys import Keys

            keys = Keys(self.pins.board, options, factory.device_class(options))
        with buses.opening_for_real():
            open_device = partial(factory.open_device, options, background=True, **settings)
            open_when_free = partial(waiting.when_free, options, open_device)
            device: Managed = unattended.open_unattended(options.share, open_when_free)
        if keys:
            keys.connect(device)
        if factory.is_simulated(options):
            self._simulated.append(device)
        self.adopt(device, options)
        return device

    def _clean_up_display(self) -> None:
        self.deadline.program_ended = self._is_closing = True
        if self._vfd is not None and self._vfd in self.devices_in_use():
            # As in luma, where a cleanup that was replaced in order to keep the picture may fail.
            with suppress(Exception):
                self.clean_up()
            # The program's threads and exit handlers may go on drawing once the VFD has closed.
            Controls(self._vfd).freeze()

    def _keep_last_picture(self) -> None:
        """Programs clear their display on Ctrl-C, which would leave nothing to look at."""
        for device in self._simulated:
            Controls(device).freeze()
