"""Runs a script or a module as Python does."""

import builtins
import importlib.util
import os
import sys
import threading
from collections.abc import Callable
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from luma_noritake.errors import ArgumentError
from luma_noritake.hosting import own_modules
from luma_noritake.hosting.old_pillow import tell_cure
from luma_noritake.hosting.patches import patching


class Program:
    def __init__(self, name: str, path: str, spec: ModuleSpec | None = None) -> None:
        #: What the program finds in `sys.argv[0]`.
        self.name = name
        self._path, self._spec = path, spec

    @classmethod
    def from_script(cls, script: str) -> "Program":
        _search_first(Path(script).resolve().parent)
        return cls(script, os.path.abspath(script))

    @classmethod
    def from_module(cls, name: str) -> "Program":
        """Find a module as ``python -m`` does, which imports the packages that contain it."""
        _search_first(Path.cwd())
        spec = _find(name)
        if spec and spec.submodule_search_locations is not None:
            name += ".__main__"
            spec = _find(name)
        if spec is None or spec.origin is None or not hasattr(spec.loader, "get_code"):
            raise ArgumentError(
                f"There is no module {name} to run. Check its name, and that it is installed "
                f"for {sys.executable} or lies in this folder."
            )
        return cls(spec.origin, spec.origin, spec)

    @property
    def source(self) -> str:
        """The program's text, which is empty for a module in an archive."""
        path = Path(self._path)
        return path.read_text("latin-1") if path.is_file() else ""

    def run(self) -> None:
        # Not runpy, which removes `__main__` on return, while the program's threads may need it.
        main = sys.modules["__main__"] = ModuleType("__main__")
        loader = self._spec.loader if self._spec else SourceFileLoader("__main__", self._path)
        vars(main).update(
            __file__=self._path,
            __cached__=None,
            __loader__=loader,
            __spec__=self._spec,
            __package__=self._spec.parent if self._spec else None,
            __builtins__=builtins,
        )
        if self._spec:
            code = loader.get_code(self._spec.name)  # type: ignore[union-attr]
        else:
            code = compile(Path(self._path).read_bytes(), self._path, "exec", dont_inherit=True)
        exec(code, vars(main))


def require_readable(script: str) -> None:
    if not os.path.isfile(script) or not os.access(script, os.R_OK):
        raise ArgumentError(f"Cannot read the script {script}. Check its path.")


def _search_first(folder: Path) -> None:
    own_modules.keep_apart(str(folder))
    sys.path.insert(0, str(folder))


def _find(name: str) -> ModuleSpec | None:
    try:
        return importlib.util.find_spec(name) if name[:1] not in ("", ".") else None
    except ModuleNotFoundError as error:
        if error.name and f"{name}.".startswith(f"{error.name}."):
            return None
        raise  # The package exists, but a module that it imports is missing.


def show_fault(error: Exception) -> None:
    """Print the traceback as Python would: through the program's hook, and without our frames."""
    frames, ours = error.__traceback__, os.path.dirname(os.path.dirname(__file__)) + os.sep
    while frames and frames.tb_frame.f_code.co_filename.startswith(ours):
        frames = frames.tb_next
    sys.excepthook(type(error), error.with_traceback(frames), frames)
    tell_cure(error)


def tell_cures_in_threads() -> None:
    """Add the advice about an old Pillow to threads' tracebacks, as `show_fault` does."""
    usual = threading.excepthook

    def hook(details: threading.ExceptHookArgs) -> None:
        usual(details)
        tell_cure(details.exc_value)

    threading.excepthook = hook


def wait_for_threads() -> None:
    """Wait for the program's threads now and not at exit, since one may yet open the display."""
    with patching("threading"):
        # Joining the threads would not do: only this call ends the idle workers of a thread pool.
        _call_raising_interrupts(threading._shutdown)  # type: ignore[attr-defined]


def _call_raising_interrupts(wait: Callable[[], None]) -> None:
    # From Python 3.13 on, an interrupt of this wait is reported to the hook instead of raised.
    interrupts, usual = [], sys.unraisablehook

    def note(unraisable: Any) -> None:
        if isinstance(unraisable.exc_value, KeyboardInterrupt | SystemExit):
            interrupts.append(unraisable.exc_value)
        else:
            usual(unraisable)

    sys.unraisablehook = note
    try:
        wait()
    finally:
        sys.unraisablehook = usual
    if interrupts:
        raise interrupts[0]
