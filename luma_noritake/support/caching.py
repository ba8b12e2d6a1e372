"""A ``cached_property`` that is safe with signal handlers and forks."""

import functools
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

_Value = TypeVar("_Value")


class cached_property(functools.cached_property[_Value]):
    """``functools.cached_property``, without the lock that it takes before Python 3.12.

    That lock can deadlock. A signal handler could interrupt the main thread while it holds the
    lock, and then wait for the thread that sends to the display, which needs the lock. A forked
    child could also inherit the lock while it is held.
    """

    def __init__(self, function: Callable[[Any], _Value]) -> None:
        super().__init__(function)
        self.lock = nullcontext()
