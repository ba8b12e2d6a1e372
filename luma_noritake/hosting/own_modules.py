"""Keeps a program's own ``random.py`` or ``serial.py`` from hiding the usual module from us.

The program's folder comes first in ``sys.path``, and many of our imports happen late, while the
program runs. So when a name clashes, the usual module moves into the package `_PACKAGE`. Imports
by us and by our libraries are redirected there, and the program still gets its own module.
"""

import builtins
import os
import sys
from contextlib import suppress
from importlib.machinery import FrozenImporter, ModuleSpec, PathFinder
from importlib.util import module_from_spec
from typing import Any

#: The modules that we may import while the program runs, and that a file could hide.
_NEEDED = {*sys.stdlib_module_names, "serial", "rich"} - {*sys.builtin_module_names}
_PACKAGE = "luma_noritake_usual"
#: The packages whose imports are redirected to the usual modules.
_LIBRARIES = {*_NEEDED, _PACKAGE, "luma_noritake", "luma", "PIL"}

#: The program's folder, once it is known.
folder: str | None = None


def keep_apart(programs_folder: str) -> None:
    """Start redirecting our imports, if this folder has modules that hide any that we need."""
    global folder
    folder = programs_folder
    elsewhere = [entry for entry in sys.path if os.path.realpath(entry) != folder]
    clashes = _clashes(folder, elsewhere)
    if not clashes:
        return
    package = sys.modules[_PACKAGE] = module_from_spec(ModuleSpec(_PACKAGE, None))
    package.__path__ = elsewhere
    for name in list(sys.modules):
        if name.partition(".")[0] in clashes:
            module = sys.modules[f"{_PACKAGE}.{name}"] = sys.modules.pop(name)
            # Some modules look themselves up by their name.
            module.__name__ = f"{_PACKAGE}.{name}"
    own_files = tuple(os.path.join(folder, name) + end for name in clashes for end in (".", os.sep))
    real_import = builtins.__import__

    def is_library(importer: dict[str, Any]) -> bool:
        is_own = str(importer.get("__file__")).startswith(own_files)
        return str(importer.get("__name__")).partition(".")[0] in _LIBRARIES and not is_own

    def import_apart(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        top = name.partition(".")[0]
        if level or top not in clashes or not is_library(globals or {}):
            return real_import(name, globals, locals, fromlist, level)
        module = real_import(f"{_PACKAGE}.{name}", globals, locals, fromlist)
        return module if fromlist else sys.modules[f"{_PACKAGE}.{top}"]

    builtins.__import__ = import_apart


def _clashes(folder: str, elsewhere: list[str]) -> set[str]:
    names = set()
    with suppress(OSError):
        names = {entry.partition(".")[0] for entry in os.listdir(folder)} & _NEEDED
    return {
        name
        for name in names
        if _has(name, [folder]) and _has(name, elsewhere) and not FrozenImporter.find_spec(name)
    }


def _has(name: str, path: list[str]) -> bool:
    """Whether the path has this module. A folder with no ``__init__.py`` does not count."""
    spec = PathFinder.find_spec(name, path)
    return bool(spec and spec.origin)
