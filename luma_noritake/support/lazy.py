"""Lets a package offer names whose modules are loaded only when a program uses them."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from types import ModuleType
from typing import Any


def exports(
    package: str, names_by_module: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a ``__getattr__`` and a ``__dir__`` for the package, which import names on first use.

    ``names_by_module`` maps each module to its names, separated by spaces. A module's name is
    relative to the package, and a leading dot goes up to the parent package.
    """
    homes = {name: module for module, names in names_by_module.items() for name in names.split()}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = getattr(import_module(f".{homes[name]}", package), name)
        setattr(sys.modules[package], name, value)
        return value

    class Package(ModuleType):
        def __setattr__(self, name: str, value: Any) -> None:
            # Python sets each imported submodule as an attribute of its package. Ignore that where
            # it would hide an export of the same name, such as the class ``spi``.
            if not (name in homes and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

    if homes.keys() & names_by_module.keys():
        sys.modules[package].__class__ = Package
    return find, lambda: sorted({*vars(sys.modules[package]), *homes})
