"""A worker of ``multiprocessing`` may import the program again, and so make its devices again.

That happens wherever workers are not forked, as on Linux from Python 3.14. The real device belongs
to the main process, so the worker's gets a bus that leads nowhere.
"""

import sys

from luma_noritake.errors import DeviceInUseError
from luma_noritake.interface.base import Interface


def is_reimporting_program() -> bool:
    program = sys.modules.get("__mp_main__")
    # The main process has it too, under its usual name. A worker makes it __main__ once it has run.
    is_workers = getattr(program, "__name__", None) == "__mp_main__"
    return is_workers and program is not sys.modules.get("__main__")


class Unopened(Interface):
    paced = False

    def write(self, data: bytes) -> None:
        pass


def require_not_a_copy(interface: Interface) -> None:
    if isinstance(interface, Unopened) and not is_reimporting_program():
        raise DeviceInUseError(
            "This worker process has only a copy of the device, which cannot draw. Draw in the "
            'main process, or call multiprocessing.set_start_method("fork") there.'
        )
