"""Postpones a program's signal handlers during the few steps that they must not interrupt.

Python may run a handler between any two steps of the main thread, and the handler may call the
device. In the middle of an import, that call would find a half-initialised module. While the main
thread holds a lock, the call could wait for ever for another thread that needs the lock.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module
from types import FrameType


@contextmanager
def signals_held(*numbers: int) -> Iterator[None]:
    """Postpone these signals until the block ends: by default, all that the program handles.

    This takes about 0.1 ms on a desktop, so it is not for code that runs at every frame.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = {
        number: handler
        for number in numbers or filter(_has_own_handler, range(1, signal.NSIG))
        if (handler := signal.getsignal(number)) is not None
    }
    arrived: dict[int, FrameType | None] = {}
    # Any handler may raise. An ExitStack then still restores the others, and runs them.
    try:
        with ExitStack() as restoring:
            for number, handler in usual.items():
                restoring.callback(signal.signal, number, handler)
                signal.signal(number, arrived.__setitem__)
            yield
    finally:
        with ExitStack() as handling:
            # The stack runs its last callback first.
            for number, frame in reversed(arrived.items()):
                # Call a Python handler directly. asyncio has already seen the signal, and would see
                # it twice if it were raised again.
                if callable(handler := usual[number]):
                    handling.callback(handler, number, frame)
                else:
                    handling.callback(signal.raise_signal, number)


@cache
@signals_held()
def preload(module: str) -> None:
    """Import a module with signals postponed, so that no handler finds it half-initialised.

    Call this before an ``import`` statement inside a function.
    """
    import_module(module)


def _has_own_handler(number: int) -> bool:
    handler = signal.getsignal(number)
    return callable(handler) and handler is not signal.default_int_handler
