"""Decides when a frame, a drawing or a setting is sent to the module.

Usually it is sent while the caller waits. It may instead join the caller's open ``device.batch()``,
be queued in background mode, or be skipped because it changes nothing.

The session (``driver/session/base.py``) keeps the state, a record of what the module should show,
and sends the commands. It runs on the link's thread, the only thread that uses the bus.
"""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from luma_noritake.driver.session.condition import Condition
from luma_noritake.driver.session.handle import Handle
from luma_noritake.native import batch
from luma_noritake.native.batch import Batch, Block, Drawing, WaitingBatches
from luma_noritake.native.surface import Surface

#: In background mode a blank frame waits this many seconds for a frame that replaces it. Many
#: programs clear the display before each frame, which on a slow link would be a long blink.
_BLANK_FRAME_DELAY = 0.08


class Dispatcher:
    def __init__(self, handle: Handle, surface: Callable[[], Surface], background: bool) -> None:
        self._handle, self._session, self._surface = handle, handle.session, surface
        # A device that is made in an exit handler, after the main thread has ended, cannot use
        # background mode, since no later exit handler would paint its last frame.
        main = threading.main_thread()
        self.background = background and (main.is_alive() or main != threading.current_thread())
        self._waiting_batches = WaitingBatches()
        #: Whether the newest frame that was left for the link's thread is blank.
        self._is_blank = False
        #: The last value that was given for the brightness, and for the power.
        self._asked: dict[str, Any] = {}

    def show(self, bits: int) -> None:
        handle, session = self._handle, self._session
        if handle.caller.block:
            handle.caller.block.collected = Batch(bits)
        elif (
            not self.background
            and handle.is_settled
            and handle.state.shows(bits)
            # Only a gw module is checked when nothing is sent, since it is merely listened to.
            and not session.verifier.is_due()
        ):
            # The display shows this frame already, so the link's thread need not be woken.
            session.last_frame = bits
            session.counts.frames += 1
        else:
            # The link's thread runs `session.show`, which calls `session.paint` in a transaction.
            self._send_frame(partial(session.show, bits, partial(session.paint, bits)), not bits)

    def draw(self, drawing: Drawing) -> None:
        if self._handle.caller.block is None:
            self._handle.run(lambda: self._session.draw(drawing.on(self._surface())))
        else:
            self._handle.caller.block.collected.drawings.append(drawing)

    def batch(self) -> Block:
        return Block(self._handle.caller, self._send_batch)

    def set_brightness(self, level: int) -> None:
        self._set("brightness", level, self._session.brightness.set_level)

    def set_power(self, powered: bool) -> None:
        self._set("powered", powered, self._session.brightness.set_power)

    @property
    def _sends_in_background(self) -> bool:
        waits = self._handle.caller.recording or self._session.status.condition is Condition.CLOSED
        return self.background and not waits

    def _send_frame(self, show: Callable[[], None], is_blank: bool = False) -> None:
        if self._sends_in_background:
            self._waiting_batches, self._is_blank = WaitingBatches(), is_blank
            if is_blank:
                show = partial(self._show_if_still_blank, show)
            self._handle.post("frame", show)
        else:
            self._handle.call(show)

    def _show_if_still_blank(self, show: Callable[[], None]) -> None:
        deadline = time.monotonic() + _BLANK_FRAME_DELAY
        while self._is_blank and self._session.state.bits and time.monotonic() < deadline:
            time.sleep(0.005)
        if self._is_blank:
            show()
        else:
            self._session.counts.drops += 1

    def _send_batch(self, collected: Batch) -> None:
        show = partial(batch.show, self._surface(), collected)
        if collected.frame is not None:
            self._send_frame(show)
        elif self._sends_in_background and not (waiting := self._waiting_batches).is_full:
            waiting.batches.append(collected)
            self._handle.post("drawing", partial(waiting.show, self._surface()))
        else:
            self._handle.call(show)

    def _set(self, name: str, value: Any, send: Callable[[Any], None]) -> None:
        """Set the brightness or the power.

        Programs often set them before every frame, so an unchanged value must not wait for the
        frame that is being sent.
        """
        handle, session = self._handle, self._session

        def is_repeat() -> bool:
            state = session.targets.live.state
            return getattr(state, name) == value and name in state.already_sent

        def send_if_changed() -> None:
            if not is_repeat():
                session.transaction(partial(send, value))

        # A value can be skipped only if it matches both the state and the last value asked for.
        # Otherwise a different value may still be queued, and would take effect instead.
        was_asked, self._asked[name] = self._asked.get(name, value) == value, value
        if handle.caller.block and self._sends_in_background:
            handle.post(name, send_if_changed)
        elif not (was_asked and handle.is_settled and is_repeat()):
            handle.run(partial(send, value), overtakes=True)
