"""Makes a Windows console obey escape codes, which it would otherwise print."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

#: The mode flags ENABLE_PROCESSED_OUTPUT and ENABLE_VIRTUAL_TERMINAL_PROCESSING. The second needs
#: the first.
_ESCAPE_CODES = 0x0001 | 0x0004


@contextmanager
def escape_codes(terminal: TextIO) -> Iterator[bool]:
    """Enable escape codes during the block, and yield whether the terminal obeys them."""
    if sys.platform != "win32":
        yield True
        return
    import ctypes
    import msvcrt

    kernel = ctypes.WinDLL("kernel32")
    handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(terminal.fileno())), ctypes.c_ulong()
    # GetConsoleMode fails for NUL, which isatty() takes for a terminal. SetConsoleMode fails before
    # Windows 10.
    enabled = bool(
        kernel.GetConsoleMode(handle, ctypes.byref(mode))
        and kernel.SetConsoleMode(handle, mode.value | _ESCAPE_CODES)
    )
    try:
        yield enabled
    finally:
        if enabled:
            kernel.SetConsoleMode(handle, mode.value)
