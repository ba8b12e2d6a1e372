"""Has a Windows console obey escape codes, which it would otherwise print."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

#: ENABLE_PROCESSED_OUTPUT and ENABLE_VIRTUAL_TERMINAL_PROCESSING, which needs it.
_ESCAPE_CODES = 0x0001 | 0x0004


@contextmanager
def escape_codes(terminal: TextIO) -> Iterator[bool]:
    """Gives whether the terminal obeys them, and puts its mode back afterwards."""
    if sys.platform != "win32":
        yield True
        return
    import ctypes
    import msvcrt

    kernel = ctypes.WinDLL("kernel32")
    handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(terminal.fileno())), ctypes.c_ulong()
    # The first call fails for NUL, which passes for a terminal, and the second before Windows 10.
    turned_on = bool(
        kernel.GetConsoleMode(handle, ctypes.byref(mode))
        and kernel.SetConsoleMode(handle, mode.value | _ESCAPE_CODES)
    )
    try:
        yield turned_on
    finally:
        if turned_on:
            kernel.SetConsoleMode(handle, mode.value)
