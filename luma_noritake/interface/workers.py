"""Keeps a ``multiprocessing`` worker from opening the bus that the main process is using.

A worker that is not forked (the default on Linux too, from Python 3.14) imports the main program
again, and so creates the program's devices again. The real device belongs to the main process. The
worker's is a copy, which opens its bus only if the worker goes on to use it.
"""

import sys
from collections.abc import Callable

from luma_noritake.errors import DeviceInUseError
from luma_noritake.interface.base import Interface


def is_reimporting_program() -> bool:
    """Whether this is a worker that is still running the top level of the main program."""
    # A worker imports the program as __mp_main__, and afterwards makes it __main__ as well. In the
    # main process, __mp_main__ is only an alias for __main__.
    program = sys.modules.get("__mp_main__")
    is_workers = getattr(program, "__name__", None) == "__mp_main__"
    return is_workers and program is not sys.modules.get("__main__")


class Unopened(Interface):
    """The bus of a worker's copy of a device. It discards all bytes.

    ``open`` returns the real bus that the program asked for.
    """

    paced = False

    def __init__(self, open_bus: Callable[[], Interface]) -> None:
        super().__init__()
        self._open_bus = open_bus
        self._opened: Interface | None = None

    def write(self, data: bytes) -> None:
        pass

    def open(self) -> Interface:
        try:
            self._opened = self._opened or self._open_bus()
        except DeviceInUseError as error:
            raise DeviceInUseError(
                "This worker process has only a copy of the device, and its bus is in use. Draw "
                'in the main process, or call multiprocessing.set_start_method("fork") there.'
            ) from error
        return self._opened
