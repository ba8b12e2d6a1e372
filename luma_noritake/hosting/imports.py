"""Changes a library when the program imports it, so that we load none that it does not use.

This is our only import finder. It leaves the search to Python's own finders, and wraps the loader
that they return.
"""

import importlib.util
import sys
from collections.abc import Callable
from functools import partial
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: A function that fills a module on import. Its second argument runs the module's own code.
Load = Callable[[ModuleType, Callable[[], None]], None]


def after_import(name: str, change: Callable[[ModuleType], None]) -> None:
    """Call ``change`` with the module once it has been imported, which may be now."""
    if name in sys.modules:
        change(sys.modules[name])
        return

    def load(module: ModuleType, run_module: Callable[[], None]) -> None:
        run_module()
        change(module)

    around_import(name, load)


def around_import(name: str, load: Load) -> None:
    """Have ``load`` fill the module when it is imported. A module has only one such function."""
    _installed_finder().loads[name] = load


def supply_if_absent(name: str, is_wanted: Callable[[], bool] = lambda: True) -> None:
    """Let the program import an empty package of this name if none is installed.

    Use `around_import` to fill it. Running the module's own code then raises ModuleNotFoundError.
    """
    _installed_finder().supplied[name] = is_wanted


def on_import_attempt(name: str, notice: Callable[[], object]) -> None:
    """Call ``notice`` when the program looks for the module, even if it is not installed."""
    _installed_finder().notices[name] = notice
    if name in sys.modules:
        notice()


def _installed_finder() -> "_Finder":
    if _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)
    return _finder


class _Finder:
    """The import finder. The functions above fill its tables, which are keyed by module name."""

    def __init__(self) -> None:
        self.loads: dict[str, Load] = {}
        self.supplied: dict[str, Callable[[], bool]] = {}
        self.notices: dict[str, Callable[[], object]] = {}
        #: The names that we are asking the other finders about. That search comes back to us first.
        self._searching: set[str] = set()

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in self.notices:
            self.notices[name]()
        if name in self._searching or not (name in self.loads or name in self.supplied):
            return None
        self._searching.add(name)
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self._searching.remove(name)
        if spec is None and name in self.supplied and self.supplied[name]():
            loader: Any = _AbsentLoader() if name in self.loads else None
            spec = ModuleSpec(name, loader, is_package=True)
        if spec and spec.loader and name in self.loads:
            spec.loader = _Loader(spec.loader, self.loads[name])  # type: ignore[assignment]
        return spec


class _Loader:
    """Behaves as the real loader does, but hands the running of the module to ``load``."""

    def __init__(self, real: Any, load: Load) -> None:
        self._real, self._load = real, load

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._real
        self._load(module, partial(self._real.exec_module, module))


class _AbsentLoader:
    """The loader of a module that is not installed."""

    def create_module(self, spec: ModuleSpec) -> None:
        """None asks Python for an ordinary empty module."""

    def exec_module(self, module: ModuleType) -> None:
        raise ModuleNotFoundError(f"No module named {module.__name__!r}", name=module.__name__)


_finder = _Finder()
