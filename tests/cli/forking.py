"""Runs `python -m luma_noritake COMMAND` in a fork of a Python that has imported the command.

Importing is most of the work of a short run. The fork has no module of ours that a new process
would lack by then, has pipes of its own, and exits as Python always does.
"""

import atexit
import os
import pickle
import selectors
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]
_SERVER = (Path(__file__).parent / "programs/fork_server.py").read_text("utf-8")


@cache
def _server(module, environment):
    ours, theirs = socket.socketpair()
    with theirs:
        # Python chooses the buffering of its streams by what they are when it starts.
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, "-c", _SERVER, str(theirs.fileno()), module]
        process = subprocess.Popen(
            command, cwd=ROOT, env=dict(environment), pass_fds=[theirs.fileno()], **pipes
        )
    atexit.register(process.communicate, timeout=30)
    atexit.register(ours.close)
    return ours


def _number(channel):
    data = channel.recv(4, socket.MSG_WAITALL)
    assert data, "the command cannot be imported"
    return int.from_bytes(data, "big")


def run_forked(arguments, environment, stdin="", cwd=".", timeout=120):
    """What ``subprocess.run`` would give for the command with these arguments."""
    is_command = arguments and (ROOT / f"luma_noritake/cli/{arguments[0]}.py").exists()
    module = f"luma_noritake.cli.{arguments[0]}" if is_command else "luma_noritake.cli"
    channel = _server(module, tuple(environment.items()))
    (their_in, our_in), (our_out, their_out), (our_err, their_err) = (os.pipe() for _ in range(3))
    streams = [their_in, their_out, their_err]
    socket.send_fds(channel, [pickle.dumps((arguments, os.path.abspath(cwd)))], streams)
    for stream in streams:
        os.close(stream)
    child = _number(channel)
    try:
        output, errors = _communicate(stdin.encode(), our_in, our_out, our_err, timeout)
        status = os.waitstatus_to_exitcode(_number(channel))
    except BaseException:
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)
        _number(channel)
        raise
    return subprocess.CompletedProcess(arguments, status, output, errors)


def _write(stream, data):
    with suppress(BrokenPipeError), open(stream, "wb") as pipe:
        pipe.write(data)


def _communicate(data, stdin, stdout, stderr, timeout):
    deadline, read = time.monotonic() + timeout, {stdout: b"", stderr: b""}
    with ExitStack() as stack:
        selector = stack.enter_context(selectors.DefaultSelector())
        for stream in read:
            selector.register(stream, selectors.EVENT_READ)
            stack.callback(os.close, stream)
        threading.Thread(target=_write, args=[stdin, data], daemon=True).start()
        while selector.get_map():
            ready = selector.select(deadline - time.monotonic())
            assert time.monotonic() < deadline, f"it did not end, and printed {read[stderr]}"
            for key, _ in ready:
                read[key.fd] += (more := os.read(key.fd, 0x10000))
                if not more:
                    selector.unregister(key.fd)
    # As in subprocess's text mode.
    return [each.decode().replace("\r\n", "\n").replace("\r", "\n") for each in read.values()]
