"""Finds the real LCDd, runs it, and starts it again when it dies or hangs."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from luma_noritake.errors import Error, UnsupportedError, log
from luma_noritake.lcdproc.address import Address, free_address
from luma_noritake.lcdproc.decoder import IN_EVERY_FRAME
from luma_noritake.lcdproc.line import Line

#: LCDd is usually in one of these folders, which only root has on its PATH.
_SYSTEM_FOLDERS = ("/usr/local/sbin", "/usr/sbin", "/sbin")
_DRIVER_PATTERNS = ("lib*/lcdproc/MtxOrb.so", "lib/*-*/lcdproc/MtxOrb.so")
_INSTALL = "`sudo apt install lcdproc`, or your system's lcdproc package"
#: LCDd counts as hung after this silence. It sends eight frames a second, even if nothing changes.
_HUNG_SECONDS = 15.0
_EXIT_SECONDS = 2.0
#: The seconds before a restart. The pause doubles while LCDd keeps failing.
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 30.0
_KEPT_OUTPUT = 2048

# A small program that makes our pseudo-terminal (``Line``) the controlling terminal, and then
# executes LCDd. LCDd then gets SIGHUP when our end closes, even if we die of SIGKILL. Linux's
# parent-death signal cannot do this job, since it is cleared when LCDd gives up root. The program
# replaces Popen's preexec_fn, which is not safe among threads.
_LAUNCHER = """
import fcntl, os, signal, sys, termios
signal.signal(signal.SIGHUP, signal.SIG_DFL)
signal.pthread_sigmask(signal.SIG_SETMASK, [])
fcntl.ioctl(int(sys.argv[1]), termios.TIOCSCTTY, 0)
os.execv(sys.argv[2], sys.argv[2:])
"""


class Installation(NamedTuple):
    program: str
    #: The folder of LCDd's drivers. It ends in a slash, as LCDd requires.
    drivers: str


def find_lcdd() -> Installation:
    program = shutil.which("LCDd", path=os.pathsep.join([*os.get_exec_path(), *_SYSTEM_FOLDERS]))
    if program is None:
        raise UnsupportedError(f"LCDd is not installed. Get it with {_INSTALL}.")
    for prefix in (Path(program).resolve().parent.parent, Path("/usr")):
        for pattern in _DRIVER_PATTERNS:
            if driver := min(prefix.glob(pattern), default=None):
                return Installation(program, f"{driver.parent}/")
    raise UnsupportedError(f"{program} has no MtxOrb driver. Get one with {_INSTALL}.")


class Server:
    """The LCDd process. Only one thread at a time may use this."""

    def __init__(self, program: str, config: str, address: Address, line: Line) -> None:
        self._program, self._config, self._address, self._line = program, config, address, line
        self._process: subprocess.Popen[bytes] | None = None
        self._output = b""
        self._launched_at = self._restart_at = 0.0
        self._pause = _FIRST_PAUSE

    def start(self) -> bytes:
        """Start LCDd, wait for its first frame, and return what it has sent.

        Keys that were sent before that frame would be lost.
        """
        process, received = self._launch(), b""
        while not IN_EVERY_FRAME.search(received):
            received += self._line.read(0.02)
            ended = process.poll() is not None
            self._take_output()
            if ended or self._is_hung():
                words = " ".join(self._output.decode(errors="replace").splitlines()[-4:])
                raise Error(f"LCDd did not start. Check its installation. It said: {words}")
        return received

    def supervise(self) -> None:
        """Restart LCDd if it has died or hung. This blocks only while it stops a hung LCDd."""
        if self._process is not None:
            self._take_output()
            if (status := self._process.poll()) is not None:
                self._start_again_later(f"LCDd ended {_cause(status)}.")
            elif self._is_hung():
                self._start_again_later(f"LCDd has sent nothing for {_HUNG_SECONDS:g} s.")
        elif time.monotonic() >= self._restart_at:
            try:
                self._launch()
            except Error as error:
                self._start_again_later(str(error))

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        for end in (process.terminate, process.kill):
            # Even root may lack the right to signal LCDd once that runs as the user "nobody". LCDd
            # then ends on SIGHUP, when the line closes.
            with suppress(subprocess.TimeoutExpired, PermissionError):
                end()
                process.wait(_EXIT_SECONDS)
        if process.stdout:
            process.stdout.close()

    def _launch(self) -> "subprocess.Popen[bytes]":
        self._launched_at, self._output = time.monotonic(), b""
        free_address(self._address)
        self._line.discard()
        log.debug("LCDd's configuration:\n%s", self._config)
        command = [self._program, "-f", "-c", "/dev/stdin"]
        try:
            # The file has no name, so that not even a SIGKILL leaves it behind.
            with tempfile.TemporaryFile() as config:
                config.write(os.fsencode(self._config))
                config.seek(0)
                terminal = self._line.lcdd_end
                self._process = subprocess.Popen(
                    [sys.executable, "-I", "-S", "-c", _LAUNCHER, str(terminal), *command],
                    stdin=config,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    pass_fds=[terminal],
                    start_new_session=True,
                )
        except OSError as error:
            raise Error(f"Cannot start LCDd: {error}. Check the disk and the memory.") from error
        assert self._process.stdout is not None
        os.set_blocking(self._process.stdout.fileno(), False)
        return self._process

    def _is_hung(self) -> bool:
        return time.monotonic() - max(self._launched_at, self._line.last_heard) > _HUNG_SECONDS

    def _take_output(self) -> None:
        assert self._process is not None
        assert self._process.stdout is not None
        with suppress(BlockingIOError):
            output = os.read(self._process.stdout.fileno(), 0x10000)
            self._output = (self._output + output)[-_KEPT_OUTPUT:]
            # LCDd may quote a client's text, so %r escapes any control codes in it.
            for line in filter(None, output.splitlines()):
                log.debug("LCDd: %r", line.decode(errors="replace"))

    def _start_again_later(self, reason: str) -> None:
        self.stop()
        now = time.monotonic()
        if now - self._launched_at > _LONGEST_PAUSE:
            self._pause = _FIRST_PAUSE
        log.warning("%s Starting it again in %g s.", reason, self._pause)
        self._restart_at, self._pause = now + self._pause, min(2 * self._pause, _LONGEST_PAUSE)


def _cause(status: int) -> str:
    if status >= 0:
        return f"with status {status}"
    return f"on signal {-status} ({signal.strsignal(-status)})"
