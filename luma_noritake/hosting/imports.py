"""Changes a library when the program imports it, so that other programs do not load it."""

import importlib.util
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def after_import(name: str, change: Callable[[ModuleType], None]) -> None:
    """Call ``change`` with the module once it has been imported, which may be now."""
    if name in sys.modules:
        change(sys.modules[name])
        return

    def load(module: ModuleType, run_module: Callable[[], None]) -> None:
        run_module()
        change(module)

    around_import(name, load)


def around_import(name: str, load: Callable[[ModuleType, Callable[[], None]], None]) -> None:
    """Have ``load`` fill the module. It gets a function that runs the module's own code."""
    if _finder not in sys.meta_path:
        sys.meta_path.insert(0, _finder)
    _finder.loads[name] = load


class _Finder:
    def __init__(self) -> None:
        self.loads: dict[str, Callable[[ModuleType, Callable[[], None]], None]] = {}

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        # Taken out meanwhile, so that the search passes to the usual finders.
        load = self.loads.pop(name, None)
        if load is None:
            return None
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self.loads[name] = load
        if spec and spec.loader:
            spec.loader = _Loader(spec.loader, load)  # type: ignore[assignment]
        return spec


class _Loader:
    def __init__(self, real: Any, load: Callable[[ModuleType, Callable[[], None]], None]) -> None:
        self._real, self._load = real, load

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._real
        self._load(module, lambda: self._real.exec_module(module))


_finder = _Finder()
