"""luma's config files: one option to a line, read as forgivingly as stays unambiguous."""

import argparse
import difflib
import os
import re
import stat
import sys
from collections.abc import Callable, Collection
from typing import NamedTuple

from luma_noritake.errors import ArgumentError
from luma_noritake.files.lines import numbered_lines
from luma_noritake.options.short_forms import oldest
from luma_noritake.options.table import flags_of

_OPTION = re.compile(r"(?P<flag>--?[A-Za-z][\w-]*)\s*(=\s*|\s|$)(?P<value>.*)")
_QUOTED = re.compile(r"""["“](?P<double>[^"”]*)["”]\s*(#.*)?|['‘](?P<single>[^'’]*)['’]\s*(#.*)?""")

#: Lasting settings that only some commands have. The others pass over them, so one file serves all.
_FOR_SOME_COMMANDS = {
    "--grid", "--listen", "--attach", "--font", "--font-size", "--scroll", "--invert",
    "--no-dither", "--loop", "--names", "--firmware", "--quirk", "--button", "--fake-gpio",
}  # fmt: skip


class _Entry(NamedTuple):
    place: str
    flag: str
    value: str | None


def read_config(
    path: str | os.PathLike[str],
    parser: argparse.ArgumentParser,
    ignored: Callable[[], Collection[str]] = tuple,
) -> list[str]:
    """The file as arguments, each checked against the parser so that an error can name its line.

    ``ignored`` gives flags that are left out without complaint where the parser lacks them.
    """
    actions = flags_of(parser)
    arguments = []
    for place, flag, value in _entries(path):
        flag = _completed(flag, actions)
        if flag not in actions:
            if flag in _FOR_SOME_COMMANDS or flag in ignored():
                continue
            close = difflib.get_close_matches(flag, list(actions), n=1)
            advice = f"Did you mean {close[0]}?" if close else "--help lists the options."
            raise ArgumentError(f"{place}: there is no option {flag}. {advice}")
        problem = _problem(actions[flag], value)
        if problem:
            raise ArgumentError(f"{place}: {flag}: {problem}")
        arguments.append(flag if value is None else f"{flag}={value}")
    return arguments


def settings_of_commands(path: str | os.PathLike[str]) -> list[str]:
    """The file's lines that only some commands read, for a command that writes the file anew."""
    entries = [(_completed(flag, ()), value) for _, flag, value in _entries(path)]
    return [
        flag if value is None else config_line(flag.removeprefix("--"), value)
        for flag, value in entries
        if flag in _FOR_SOME_COMMANDS
    ]


def config_line(name: str, value: object) -> str:
    """The line that gives the option with this destination a number, a word or a truth value."""
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return f"--{flag}" if value else f"--no-{flag}"
    if isinstance(value, str) and ("#" in value or value != value.strip()):
        value = f'"{value}"'
    return f"--{flag}={value}"


def _completed(flag: str, known: Collection[str]) -> str:
    """As argparse does, take a flag by any start that only it has."""
    if flag in known:
        return flag
    tidied = flag.lower().replace("_", "-")
    matches = oldest([each for each in known if each.startswith(tidied)])
    return matches[0] if len(matches) == 1 else tidied


def _entries(path: str | os.PathLike[str]) -> list[_Entry]:
    entries: list[_Entry] = []
    for place, line in numbered_lines(path):
        # Word processors turn two hyphens into a dash.
        option = _OPTION.fullmatch(re.sub("^[–—]-?", "--", line))
        if option:
            entries.append(_Entry(place, option["flag"], _value(option["value"])))
        elif entries and entries[-1].value is None and "=" not in line:
            # luma passes each line as one argument, so a value may have a line of its own.
            entries[-1] = entries[-1]._replace(place=place, value=_value(line))
        else:
            raise ArgumentError(
                f"{place}: cannot read {line!r}. Write it like: --display=gu128x64d"
            )
    if not entries and _is_standard_output(path):
        raise ArgumentError(
            f"The shell's > emptied {os.fspath(path)} before it could be read. Give its options "
            f"once more, and write it with `luma-noritake doctor --save {os.fspath(path)}`, which "
            "replaces a file only on success."
        )
    if not entries:
        raise ArgumentError(
            f"The config file {os.fspath(path)} has no options in it. Write it again with "
            "`luma-noritake doctor`, or leave out --config."
        )
    return entries


def _is_standard_output(path: str | os.PathLike[str]) -> bool:
    try:
        file = os.stat(os.path.expanduser(path))
        return stat.S_ISREG(file.st_mode) and os.path.samestat(file, os.fstat(sys.stdout.fileno()))
    except (AttributeError, OSError, ValueError):
        return False


def _value(text: str) -> str | None:
    quoted = _QUOTED.fullmatch(text.strip())
    if quoted:
        return quoted["double"] or quoted["single"] or ""
    return re.split(r"(?:^|\s)#", text)[0].strip() or None


def _problem(action: argparse.Action, value: str | None) -> str | None:
    if action.nargs == 0:
        return None if value is None else f"it takes no value. Remove {value!r}."
    if value is None:
        return "it needs a value. Add one after =."
    try:
        converted = action.type(value) if callable(action.type) else value
    except argparse.ArgumentTypeError as error:
        return str(error)
    except (TypeError, ValueError):
        return f"{value!r} is not a valid value. Give a plain number."
    if action.choices is not None and converted not in action.choices:
        return f"{value!r} is no choice. Choose from: {', '.join(map(str, action.choices))}."
    return None
