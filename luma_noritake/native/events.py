"""The base of ``Keypad`` and ``Port``: events by ``get``, callback, ``for`` and ``async for``."""

import inspect
import math
import threading
import time
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import suppress
from typing import Generic, TypeVar

from luma_noritake.driver.link.mailbox import Mailbox
from luma_noritake.errors import ArgumentError, log
from luma_noritake.support import arguments

Event = TypeVar("Event")
#: How many unread events are kept. It is far more than a person can press between two reads.
_MOST_UNREAD = 1024
#: How often a program that waits for an event checks whether the link has failed.
_CHECK_SECONDS = 0.5


class _Queue(Generic[Event]):
    def __init__(self) -> None:
        self._events: Mailbox[Event | None] = Mailbox(_MOST_UNREAD)
        self.closed = False

    @property
    def would_block(self) -> bool:
        return not (self._events or self.closed)

    def put(self, event: Event) -> None:
        self._events.put(event)

    def get(self, timeout: float | None) -> Event | None:
        return self._events.get(0 if self.closed else timeout)

    def close(self) -> None:
        self.closed = True
        self._events.put(None)


class Events(Generic[Event]):
    """A source of events. The module is watched from the first use, until the device's cleanup."""

    def __init__(self, watch: Callable[[], None]) -> None:
        """``watch`` starts the watching if need be, and raises if the link has failed."""
        self._watch = watch
        self._unread: _Queue[Event] = _Queue()
        self._subscribers: list[_Queue[Event]] = []
        #: Each wakes one task that is waiting in ``async for``.
        self._wakers: list[Callable[[], None]] = []

    def get(self, timeout: float | None = None) -> Event | None:
        """Wait for the next event, such as a key press, and return it.

        :param timeout: The most seconds to wait. By default, wait until the device is cleaned up.
        :returns: The event, or None if none came.
        :raises UnsupportedError: The module does not answer, or it is on the parallel bus, which
            uses its I/O lines.
        :raises LinkError: The link has failed.
        """
        seconds = math.inf if timeout is None else arguments.number("timeout", timeout, 0)
        deadline = time.monotonic() + seconds
        while (event := self._unread.get(0)) is None and not self._unread.closed:
            self._watch()
            remaining = deadline - time.monotonic()
            if remaining <= 0 or (event := self._unread.get(min(remaining, _CHECK_SECONDS))):
                break
        return event

    def subscribe(self, callback: Callable[[Event], object]) -> Callable[[], None]:
        """Have a function called for each event. It runs on a thread of its own.

        :param callback: A function that takes the event. It must not be ``async``. Any exception
            that it raises is logged.
        :returns: A function to call when you want no more events.
        :raises UnsupportedError: The module does not answer, or it is on the parallel bus, which
            uses its I/O lines.
        """
        if not callable(callback) or inspect.iscoroutinefunction(callback):
            raise ArgumentError(
                "A callback must be a plain function. In a coroutine use async for."
            )
        queue: _Queue[Event] = _Queue()

        def deliver() -> None:
            while (event := queue.get(None)) is not None:
                try:
                    callback(event)
                except Exception:
                    log.exception("A callback failed on %s.", event)

        def unsubscribe() -> None:
            self._subscribers = [other for other in self._subscribers if other is not queue]
            queue.close()

        self._subscribers = [*self._subscribers, queue]
        self._watch()
        threading.Thread(target=deliver, name="luma_noritake events", daemon=True).start()
        return unsubscribe

    def __iter__(self) -> Iterator[Event]:
        self._watch()
        return iter(self.get, None)

    def __aiter__(self) -> AsyncIterator[Event]:
        self._watch()
        return self._await_each()

    async def _await_each(self) -> AsyncIterator[Event]:
        # The task is woken, and then takes the event from the queue itself. So no event is lost if
        # the task is cancelled while it waits.
        while (event := self.get(0)) is not None or not self._unread.closed:
            if event is None:
                await self._await_event()
            else:
                yield event

    async def _await_event(self) -> None:
        import asyncio

        loop, arrived = asyncio.get_running_loop(), asyncio.Event()

        def wake() -> None:
            with suppress(RuntimeError):  # The loop has been closed.
                loop.call_soon_threadsafe(arrived.set)

        self._wakers.append(wake)
        timer = loop.call_later(_CHECK_SECONDS, arrived.set)
        try:
            if self._unread.would_block:
                await arrived.wait()
        finally:
            timer.cancel()
            self._wakers.remove(wake)

    def _emit(self, event: Event) -> None:
        for queue in (self._unread, *self._subscribers):
            queue.put(event)
        self._wake_tasks()

    def _close(self) -> None:
        for queue in (self._unread, *self._subscribers):
            queue.close()
        self._wake_tasks()

    def _wake_tasks(self) -> None:
        for wake in self._wakers.copy():
            wake()
