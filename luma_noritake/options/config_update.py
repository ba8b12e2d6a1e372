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
    """The file's text with just these values for the options that ``settings`` names.

    A line that gives one of the values stays as it is, a changed one keeps its place and its
    comment, and one that is no longer wanted becomes a comment.

    :param was_read: Whether the file has passed as ``--config``. If not, its other options may be
        wrong, and only the settings of single commands stay in force.
    """
    parser = argparse.ArgumentParser()
    table.add_device_options(parser)
    actions = table.flags_of(parser)
    missing = {name: list(as_arguments({name: value})) for name, value in settings.items()}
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
