"""The ``luma-noritake`` command, with the standard library as our package finds it on Windows.

Other packages see the real library, so pyserial can still open a pseudo-terminal.
"""

import builtins
import ctypes
import importlib
import io
import signal
import sys
import threading
from types import ModuleType, SimpleNamespace

import serial

UNIX_MODULES = {"fcntl", "grp", "pty", "pwd", "resource", "termios", "tty"}
UNIX_NAMES = {
    "os": "O_CLOEXEC O_NOCTTY O_NOFOLLOW O_NONBLOCK chown fchmod fork get_blocking geteuid "
    "getloadavg getpgrp getuid killpg nice openpty register_at_fork sched_getaffinity sched_yield "
    "set_blocking setsid tcgetpgrp ttyname uname",
    "select": "epoll poll",
    "selectors": "PollSelector",
    "signal": "SIGALRM SIGCHLD SIGCONT SIGHUP SIGKILL SIGPIPE SIGQUIT SIGTSTP SIGTTIN SIGTTOU "
    "SIGURG SIGUSR1 SIGUSR2 SIGWINCH alarm pthread_kill pthread_sigmask setitimer",
    "socket": "AF_UNIX MSG_NOSIGNAL",
    "sys": "",
    "time": "clock_gettime tzset",
}


def select_only_sockets(*arguments):
    raise OSError(10038, "An operation was attempted on something that is not a socket")


def raise_signal(number):
    """On Windows, SIGINT wakes the main thread whichever thread has raised it."""
    signal.pthread_kill(threading.main_thread().ident, number)


DIFFERENT = {
    ("os", "name"): "nt",
    ("select", "select"): select_only_sockets,
    ("signal", "raise_signal"): raise_signal,
    ("sys", "platform"): "win32",
}


class WindowsModule(ModuleType):
    def __getattr__(self, name):
        if name in UNIX_NAMES[self.__name__].split():
            raise AttributeError(f"Windows has no {self.__name__}.{name}")
        real = importlib.import_module(self.__name__)
        return DIFFERENT.get((self.__name__, name)) or getattr(real, name)

    def __setattr__(self, name, value):
        setattr(importlib.import_module(self.__name__), name, value)


class ComPort:
    """A serial port that has no file descriptor."""

    def __init__(self, *arguments, open_port=serial.serial_for_url, **settings):
        vars(self)["real"] = open_port(*arguments, **settings)

    def fileno(self):
        raise io.UnsupportedOperation("fileno")

    def __getattr__(self, name):
        if name in ("fd", "set_low_latency_mode"):
            raise AttributeError(name)
        return getattr(self.real, name)

    def __setattr__(self, name, value):
        setattr(self.real, name, value)


def import_as_on_windows(name, importer=None, *arguments, real=builtins.__import__, **keywords):
    if (importer or {}).get("__name__", "").startswith("luma_noritake"):
        if name in UNIX_MODULES:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        if name in UNIX_NAMES:
            return WindowsModule(name)
    return real(name, importer, *arguments, **keywords)


if __name__ == "__main__":
    # Unlike a Unix shell's background job, no program on Windows starts with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # Before Python 3.11, the driver asks Windows for a finer timer.
    ctypes.windll = SimpleNamespace(winmm=SimpleNamespace(timeBeginPeriod=lambda milliseconds: 0))
    serial.serial_for_url, builtins.__import__ = ComPort, import_as_on_windows
    sys.exit(importlib.import_module("luma_noritake.cli").main())
