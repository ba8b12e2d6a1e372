"""Reads luma's config files, which have one option on each line.

Slips such as curly quotes or spaces around ``=`` are accepted wherever the meaning stays clear.
"""

import argparse
import os
import re
import stat
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

from luma_noritake import registry
from luma_noritake.errors import ArgumentError
from luma_noritake.options.short_forms import oldest
from luma_noritake.options.table import OPTIONS, OUR_INTERFACES, OUR_OPTIONS, destination, flags_of
from luma_noritake.support.files.lines import NOT_TEXT, is_garbled, is_remark, read_text
from luma_noritake.support.files.option_text import option_text
from luma_noritake.support.spelling import closest

_OPTION = r"(?P<flag>--?[A-Za-z][\w-]*)\s*(=\s*|\s|$)(?P<value>.*)"
_QUOTED = r"""\s*(?:["“]([^"”]*)["”]|['‘]([^'’]*)['’])(\s*(?:#.*)?)"""
_SWITCH = argparse.BooleanOptionalAction
#: Options that take several values by being repeated.
_REPEATED = {"button"}

#: Options that are worth storing, but that only some commands have. The other commands ignore them,
#: so that one config file serves every command.
FOR_SOME_COMMANDS = {
    "--grid", "--listen", "--attach", "--font", "--font-size", "--scroll", "--invert",
    "--no-dither", "--loop", "--names", "--firmware", "--quirk", "--button", "--fake-gpio",
    "--align",
}  # fmt: skip


class Entry(NamedTuple):
    """One option in a config file."""

    #: Its line numbers, counted from 1. There are two if the value is on a line of its own.
    numbers: tuple[int, ...]
    #: Empty if the line cannot be read as an option. ``value`` then holds the whole line.
    flag: str
    value: str | None
    #: What follows the value, with the space before it.
    comment: str = ""

    @property
    def argument(self) -> str:
        return self.flag if self.value is None else f"{self.flag}={self.value}"


def read_config(
    path: str | os.PathLike[str],
    parser: argparse.ArgumentParser,
    ignored: Callable[[], Collection[str]] = tuple,
    text: str | None = None,
) -> list[str]:
    """Return a config file's options as command-line arguments.

    Each option is checked against the parser here, so that an error can name its line.

    :param ignored: Returns the flags to skip, without an error, if the parser lacks them.
    :param text: The file's text, if that has been read already.
    """
    actions = flags_of(parser)
    found = entries(read_text(path) if text is None else text, actions)
    if not found:
        raise ArgumentError(_why_empty(path))
    arguments = []
    for entry in found:
        flag, place = entry.flag, f"{os.fspath(path)}, line {entry.numbers[-1]}"
        if is_garbled(entry.argument.replace(" #", "")):
            raise ArgumentError(f"{place}: {NOT_TEXT}")
        if not flag:
            raise ArgumentError(
                f"{place}: cannot read {entry.value!r}. Write it like: --display=gu128x64d"
            )
        if flag not in actions:
            if flag in FOR_SOME_COMMANDS or flag in ignored():
                continue
            close = closest(flag, actions)
            advice = f"Did you mean {close}?" if close else "--help lists the options."
            raise ArgumentError(f"{place}: there is no option {flag}. {advice}")
        if problem := problem_with(actions[flag], entry.value):
            raise ArgumentError(f"{place}: {flag}: {problem}")
        arguments.append(entry.argument)
    return arguments


def is_for_our_display(text: str, actions: Mapping[str, argparse.Action]) -> bool:
    """Whether a config file names one of our displays, or names none but looks meant for one."""
    found = entries(text, actions)
    values = {actions[each.flag].dest: each.value or "" for each in found if each.flag in actions}
    if "display" in values:
        return registry.canonical_name(values["display"]) is not None
    is_our_bus = values.get("interface", "").lower() in OUR_INTERFACES
    # A file with nothing but display options is safe for us to read. A program's own option might
    # not be: its value may hold a #, which starts a comment for us but not for luma.
    is_only_for_display = bool(found) and all(each.flag in actions for each in found)
    has_our_option = any(destination(option) in values for option in OUR_OPTIONS)
    return is_our_bus or is_only_for_display or has_our_option


def as_arguments(options: Mapping[str, object]) -> Iterator[str]:
    """Convert options, keyed by their Python names, to arguments. A value of None is skipped."""
    kinds = {destination(option): option[1].get("action") for option in OPTIONS}
    for name, value in options.items():
        if value is None or (value is False and kinds.get(name) is not _SWITCH):
            continue
        if name in _REPEATED and isinstance(value, Mapping):
            yield from (option_text(name, {key: each}) for key, each in value.items())
        elif name in _REPEATED and isinstance(value, list | tuple):
            yield from (option_text(name, each) for each in value)
        else:
            yield option_text(name, value)


def _completed(flag: str, known: Collection[str]) -> str:
    """Expand an abbreviated flag, as argparse does, if only one known flag starts that way."""
    if flag in known:
        return flag
    tidied = flag.lower().replace("_", "-")
    matches = oldest([each for each in known if each.startswith(tidied)])
    return matches[0] if len(matches) == 1 else tidied


def entries(text: str, flags: Collection[str]) -> list[Entry]:
    """Split a config file into its options. Abbreviations of ``flags`` are expanded."""
    found: list[Entry] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if is_remark(line):
            continue
        # Word processors turn two hyphens into a dash.
        if option := re.fullmatch(_OPTION, re.sub("^[–—]-?", "--", line)):
            flag = _completed(option["flag"], flags)
            found.append(Entry((number,), flag, *_value_and_comment(option["value"])))
        elif found and found[-1].value is None and "=" not in line:
            # luma passes each line as one argument, so a value may have a line of its own.
            first, (value, comment) = found[-1], _value_and_comment(line)
            found[-1] = Entry((*first.numbers, number), first.flag, value, first.comment + comment)
        else:
            found.append(Entry((number,), "", line))
    return found


def _why_empty(path: str | os.PathLike[str]) -> str:
    name = os.fspath(path)
    if _is_standard_output(path):
        return (
            f"The shell's > emptied {name} before it could be read. Give its options once more, "
            f"and write it with `luma-noritake doctor --save {name}`, which replaces a file only "
            "on success."
        )
    return (
        f"The config file {name} has no options in it. Write it again with "
        "`luma-noritake doctor`, or leave out --config."
    )


def _is_standard_output(path: str | os.PathLike[str]) -> bool:
    try:
        file = os.stat(os.path.expanduser(path))
        return stat.S_ISREG(file.st_mode) and os.path.samestat(file, os.fstat(sys.stdout.fileno()))
    except (AttributeError, OSError, ValueError):
        return False


def _value_and_comment(text: str) -> tuple[str | None, str]:
    if quoted := re.fullmatch(_QUOTED, text):
        return quoted[1] or quoted[2] or "", quoted[3]
    start = re.search(r"(?:^|\s)#", text)
    value = text[: start.start()].rstrip() if start else text
    return value or None, text[len(value) :]


def problem_with(action: argparse.Action, value: str | None) -> str | None:
    """Say what is wrong with this value for the option, or return None if it is valid."""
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
