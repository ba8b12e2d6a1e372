"""A ``cached_property`` that is safe with signal handlers and forks."""

import functools
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

_Value = TypeVar("_Value")


class cached_property(functools.cached_property[_Value]):
    """Python's own, without the lock that it takes before Python 3.12.

    A signal handler could wait for the link's thread while the main thread holds that lock, and a
    forked child could inherit it locked.
    """

    def __init__(self, function: Callable[[Any], _Value]) -> None:
        super().__init__(function)
        self.lock = nullcontext()
