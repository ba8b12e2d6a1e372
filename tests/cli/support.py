import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.forking import run_forked

COMMAND = [sys.executable, "-m", "luma_noritake"]
ENVIRONMENT = {**os.environ, "PYTHONIOENCODING": "utf-8", "COLUMNS": "80"}


def run(*arguments, stdin="", status=0, command=COMMAND):
    words = [*map(str, arguments)]
    if command is COMMAND:
        result = run_forked(words, ENVIRONMENT, stdin)
    else:
        result = subprocess.run(
            [*command, *words],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            timeout=120,
            env=ENVIRONMENT,
        )
    assert "Traceback" not in result.stderr
    assert result.returncode == status, result.stderr
    return result


def on(server):
    return "--display", server.model.name, "--interface", "uart", "--serial-port", server.port


@contextmanager
def started(*arguments, command=COMMAND):
    """A command that runs beside the test, with a pipe on each of its streams."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        [*command, *map(str, arguments)], encoding="utf-8", bufsize=1, env=ENVIRONMENT, **pipes
    ) as process:
        try:
            yield process
        finally:
            process.kill()


class Adapter(ExitStack):
    """A module behind a name that outlasts unplugging, as one in /dev/serial/by-id does."""

    def __init__(self, folder, model):
        super().__init__()
        self.model, self.port = model, folder / "adapter"
        self.plug_in()

    def plug_in(self):
        self.server = self.enter_context(PtyServer(self.model))
        self.port.symlink_to(self.server.port)
        self.callback(self.port.unlink)

    def unplug(self):
        self.close()
