"""Puts new settings into a config file, and keeps everything else that its user has written."""

import argparse
from collections.abc import Mapping

from luma_noritake.options import table
from luma_noritake.options.configfile import (
    FOR_SOME_COMMANDS,
    Entry,
    as_arguments,
    entries,
    problem_with,
)
from luma_noritake.support.files.lines import is_remark


def updated_config(text: str, settings: Mapping[str, object], *, was_read: bool) -> str:
    """Return the text of a config file, changed so that it holds the values in ``settings``.

    A line that has the right value stays as it is. A line whose value changes keeps its place and
    its comment. A line that is no longer wanted is commented out, and new options go at the end.

    :param was_read: Whether this file was given as ``--config``, so that its options have been
        checked. If it was not, any option that is not in ``settings`` may be wrong, and is
        commented out. Options that only other commands have (``FOR_SOME_COMMANDS``) are always
        kept.
    """
    parser = argparse.ArgumentParser()
    table.add_device_options(parser)
    actions = table.flags_of(parser)
    # For each option, the arguments that no line of the file gives yet.
    missing = {name: list(as_arguments({name: value})) for name, value in settings.items()}
    # Each line that must change, with the arguments that may take its place.
    outdated: list[tuple[Entry, list[str]]] = []
    for entry in entries(text, actions):
        action = actions.get(entry.flag)
        if action is None or action.dest not in missing:
            if not (was_read or entry.flag in FOR_SOME_COMMANDS):
                outdated.append((entry, []))
            continue
        wanted, given = missing[action.dest], None
        if not problem_with(action, entry.value):
            value = getattr(parser.parse_args([entry.argument]), action.dest)
            given = next(as_arguments({action.dest: value}), None)
        if given in wanted:
            wanted.remove(given)
        else:
            outdated.append((entry, wanted))

    lines = dict(enumerate(text.rstrip("\n").split("\n") if text.strip() else (), 1))
    for entry, wanted in outdated:
        old = {number: lines.pop(number) for number in entry.numbers}
        if wanted:
            gap = " " * entry.comment.startswith("#")
            lines[entry.numbers[0]] = _quoted(wanted.pop(0)) + gap + entry.comment
        else:
            lines |= {number: f"#{line}" for number, line in old.items()}
    added = [_quoted(argument) for wanted in missing.values() for argument in wanted]
    return "".join(f"{line}\n" for line in [*(lines[number] for number in sorted(lines)), *added])


def comments_missing_from(text: str, other: str) -> str:
    """The comment lines of ``other`` that ``text`` lacks."""
    present = {"", *text.split("\n")}
    lines = (line for line in other.split("\n") if is_remark(line) and line not in present)
    return "".join(f"{line}\n" for line in lines)


def _quoted(argument: str) -> str:
    flag, _, value = argument.partition("=")
    return f'{flag}="{value}"' if "#" in value or value != value.strip() else argument
