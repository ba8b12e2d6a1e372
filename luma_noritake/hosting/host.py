"""Opens, shares and closes the VFD of a hosted program.

A hosted program is one that runs under ``luma-noritake run``, or that has called ``stand_in``. A
stand-in is an object that the program takes for its own display, but that draws on the VFD. SCRIPT
is the program's name on the command line of ``run``.
"""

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

#: The displays that a VFD can stand in for, worded for use in messages.
SERVED = (
    "a display of luma.oled, luma.lcd, luma.led_matrix, luma.emulator, luma's parser, "
    "adafruit_ssd1306 or Adafruit_SSD1306, or an SSD1306 or SH1106 on I2C"
)
NO_DISPLAY = f"The program opened no display, so nothing was shown. It must open {SERVED}."
#: The user is warned if the program has opened no display after this long.
SECONDS_UNTIL_HINT = 10.0
#: `--stop-after` counts from when the display opens, and waits at least this long for that.
_SECONDS_TO_OPEN = 5.0
_real_exit = os._exit


class Host:
    """The state that all the stand-ins of a process share. `install` makes the only instance."""

    def __init__(self) -> None:
        #: The options that were given before SCRIPT, after it, and to `stand_in`.
        self.before_script: Options = {}
        self.after_script = OptionsAfterScript([])
        self.defaults: Options = {}
        #: Our options that the script parsed itself with ``luma.core.cmdline``. This is set only if
        #: the script's --display named a display that is not a Noritake.
        self.from_script: Options = {}
        #: Shows the user one line of information, such as which display the VFD stands in for.
        self.tell: Callable[[str], None] = log.info
        self.deadline = Deadline(self._keep_last_picture, self.end_now)
        self.deadline.pass_on_to_forks()
        self.has_opened = False
        #: Whether the program has started another process, which may be the one that draws.
        self.has_children = False
        #: The last error from `fail`. Many programs catch it and go on without a display.
        self.failure: Error | None = None
        #: The `Panel.place` of the display that the VFD shows, which is the first one to draw.
        self.owner: Hashable = None
        #: The `Panel` that drew last. This tells apart two displays that have the same place.
        self.last_panel: Any = None
        #: The cleanup() to run at exit: the shown display's, or the newest's if none has drawn.
        self.clean_up: Callable[[], None] = lambda: None
        #: Each Noritake device that was opened, with the id of the process that used it last.
        self.devices: WeakKeyDictionary[Managed, int] = WeakKeyDictionary()
        #: Whether the program has inverted the glass.
        self.is_inverse = False
        #: Whether the VFD opens only at the first frame. A spawned child sets this.
        self.opens_late = False
        self._vfd: Managed | None = None
        self._simulated: list[Managed] = []
        self._told: set[str] = set()
        self._is_closing = False
        self._lock = threading.RLock()

    def options(self, from_script: Options | None = None) -> argparse.Namespace:
        """The options from all sources. ``from_script`` is used instead of `self.from_script`."""
        from_script = self.from_script if from_script is None else from_script
        return merged(self.defaults, from_script, self.after_script.options(), self.before_script)

    @cached_property
    def pins(self) -> "Pins":
        """The fake GPIO pins, and the rules for which of the program's pins are fake."""
        from luma_noritake.hosting.gpio.pins import Pins

        # Without `run`, `tell` only logs at the INFO level. Fake pins must be noticed, so warn.
        tell = self.warn_once if self.tell == log.info else self.tell_once
        return Pins(self.options, tell, self.fail)

    @property
    def showed_nothing(self) -> bool:
        return not (self.has_opened or self.has_children or self.deadline.is_child)

    def start_deadline(self) -> None:
        """Start the timer for --stop-after. It starts again when the first display opens."""
        # An invalid option after SCRIPT is not reported yet: the script's parser may declare it.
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
        """Record a newly opened Noritake device. The first one restarts the --stop-after timer."""
        self.devices[device] = os.getpid()
        is_inherited = self.deadline.is_child and self.deadline.due is not None
        if options.stop_after is not None and not (self.has_opened or is_inherited):
            self.deadline.start(options.stop_after)
        self.has_opened = True

    def flush(self) -> None:
        """Wait until the last frame is sent. An unplugged adapter gets a short while to return."""
        if self._vfd is not None and not (self.has_children or self.deadline.is_child):
            self._vfd.flush()
        for device in self.devices_in_use():
            unattended.finish(device)

    def require_display(self) -> None:
        """Raise `LinkError` if a link is down. Link errors are kept from the program itself."""
        for device in self.devices_in_use():
            unattended.require_display(device)

    def open_device(self, from_script: Options, **settings: Any) -> Managed:
        """Open a Noritake device that the program uses directly, with no stand-in."""
        return self._open(self.options(from_script), **settings)

    @property
    def vfd(self) -> Managed:
        """The device that the stand-ins draw on, which is opened on first use.

        It has no frame size and always keeps its picture, because the stand-ins fit the frames
        and decide when to blank the glass.
        """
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
            # Leave it to the device's cleanup, which knows if a forked process has taken over.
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
        """Show the error to the user and then raise it, since the program may swallow it."""
        self.failure = error
        self.tell_once(str(error))
        raise error

    def end_now(self, status: int) -> NoReturn:
        """Send the last frame, write ``--output``, and then end the process with ``os._exit``."""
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
            # luma ignores errors here too. Programs replace cleanup() to keep their picture, and
            # the replacement may fail.
            with suppress(Exception):
                self.clean_up()
            # The program's threads and exit handlers may go on drawing once the VFD has closed.
            Controls(self._vfd).freeze()

    def _keep_last_picture(self) -> None:
        """Freeze the simulators when --stop-after runs out.

        The program is then interrupted as by Ctrl-C, and many programs clear their display on that.
        """
        for device in self._simulated:
            Controls(device).freeze()
