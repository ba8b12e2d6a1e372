"""Lists the public names, arguments and flags, one to a line.

At a release, keep its list with: python -m tests.released.surface > tests/released/VERSION.txt
"""

import argparse
import importlib
import inspect
from dataclasses import is_dataclass
from enum import Enum

from luma_noritake.interface.base import Interface

MODULES = (
    "cmdline", "device", "errors", "hosting", "interface", "keymap", "lcdproc", "models",
    "native", "notices", "registry", "simulator",
)  # fmt: skip
NAMES = ("simulator.terminal.LiveView", "simulator.pty_server.PtyServer")
COMMANDS = (
    "demo", "doctor", "models", "ports", "run", "show", "text", "keys", "splash", "configure",
    "simulate", "lcdproc", "bench", "clear",
)  # fmt: skip


def surface():
    names = [f"{module}.{name}" for module in MODULES for name in _load(module).__all__]
    for name in (*names, *NAMES):
        module, _, last = name.rpartition(".")
        yield from _described(name, getattr(_load(module), last))
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        _load(f"cli.{command}").add_arguments(parser)
        flags = [flag for action in parser._actions for flag in action.option_strings]
        yield " ".join([f"luma-noritake.{command}", *flags])


def _load(module):
    return importlib.import_module(f"luma_noritake.{module}")


def _is_ours(value):
    return getattr(value, "__module__", "").startswith("luma_noritake")


def _described(name, value):
    if not inspect.isclass(value):
        yield " ".join([name, *(_arguments(value) if inspect.isfunction(value) else [])])
    elif issubclass(value, Enum):
        yield " ".join([name, *value.__members__])
    else:
        # Only a device makes the objects for its features.
        made_by_users = not name.startswith("native.") or is_dataclass(value)
        yield " ".join([name, *(_constructor(value) if made_by_users else [])])
        for member in dir(value):
            # What a link asks of a bus is private, whichever bus answers it.
            private = member[0] == "_" or (issubclass(value, Interface) and member in _LINK_CALLS)
            found = inspect.getattr_static(value, member)
            if not private and (isinstance(found, property) or _is_ours(found)):
                arguments = _arguments(found) if inspect.isfunction(found) else []
                yield " ".join([f"{name}.{member}", *arguments])


_LINK_CALLS = set(dir(Interface)) - {"cleanup"}


def _constructor(kind):
    """Its own arguments, and the keywords that it hands on to its bases."""
    if is_dataclass(kind):
        return _arguments(kind, first_place=1)
    found = []
    for base in filter(_is_ours, kind.__mro__):
        if inspect.isfunction(own := vars(base).get("__init__")):
            found += [each for each in _arguments(own) if not found or each[0] not in "0123456789"]
            if inspect.getfullargspec(own).varkw is None:
                break
    return found


def _arguments(function, first_place=0):
    """Each as its place if it has one, its name, and its default if that is a plain value."""
    words = []
    for place, each in enumerate(inspect.signature(function).parameters.values(), first_place):
        if each.name != "self" and each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY):
            word = each.name if each.kind is each.KEYWORD_ONLY else f"{place}:{each.name}"
            plain = isinstance(each.default, int | float | str | Enum | None)
            words.append(f"{word}={each.default}".replace(" ", "_") if plain else word)
    return words


if __name__ == "__main__":
    print(*surface(), sep="\n")
