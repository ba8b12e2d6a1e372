"""Builds the shell command that installs a package into the running Python's environment.

A bare ``pip install`` installs into whichever Python comes first on the PATH. That is the wrong one
under pipx or uv, or in a virtual environment that is not activated.
"""

import shlex
import sys
from importlib.util import find_spec
from pathlib import Path


def install_command(requirement: str) -> str:
    """The command that installs ``requirement``, such as ``spidev`` or ``gpiod>=2``."""
    line = shlex.join([*_installer(Path(sys.prefix)), requirement])
    # cmd.exe knows only double quotes.
    return line.replace("'", '"') if sys.platform == "win32" else line


def _installer(environment: Path) -> list[str]:
    # `pipx run` keeps its environments in another folder, where `pipx inject` does not look.
    if (environment / "pipx_metadata.json").exists() and environment.parent.name == "venvs":
        scope = ["--global"] if environment.is_relative_to("/opt/pipx") else []
        # Without --force, pipx would not replace an installed package of the wrong version.
        return ["pipx", "inject", *scope, "--force", environment.name]
    if find_spec("pip"):
        return [sys.executable, "-m", "pip", "install"]
    if _was_made_by_uv(environment):
        return ["uv", "pip", "install", "--python", sys.executable]
    return ["pip", "--python", sys.executable, "install"]


def _was_made_by_uv(environment: Path) -> bool:
    """Whether ``uv venv`` or ``uv tool install`` made the environment."""
    settings = environment / "pyvenv.cfg"
    return settings.is_file() and b"\nuv = " in settings.read_bytes()
