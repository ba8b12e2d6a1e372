import os
import subprocess
import sys

COMMAND = [sys.executable, "-m", "luma_noritake"]
ENVIRONMENT = {**os.environ, "PYTHONIOENCODING": "utf-8", "COLUMNS": "80"}


def run(*arguments, stdin="", status=0, command=COMMAND):
    result = subprocess.run(
        [*command, *map(str, arguments)],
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
