"""A Sphinx extension that lists the commands and their options, as their parsers have them."""

import argparse
import re
import textwrap

from luma_noritake import cli
from luma_noritake.cli.parser import Parser
from luma_noritake.options import table

#: Where the list goes. Outside the built manual, the comment does not show.
MARK = "<!-- list of options -->"


def setup(app):
    app.connect("source-read", _insert)
    return {"parallel_read_safe": True}


def _insert(app, name, source):
    if MARK in source[0]:
        source[0] = source[0].replace(MARK, as_markdown())


def as_markdown():
    parser = argparse.ArgumentParser(add_help=False)
    table.add_device_options(parser)
    parts = []
    for group in parser._action_groups:
        if group._group_actions:
            parts += [f"## {group.title.capitalize()}", _table(parser, group._group_actions)]
    for command in cli.COMMANDS:
        parts += _section(command)
    return "\n\n".join(parts)


def _section(command):
    module = cli._load(command)
    parser = Parser(command, add_help=False)
    module.add_arguments(parser)
    shared = parser._actions_under(table.EVERYDAY_GROUP) + parser._actions_under(table.OTHER_GROUP)
    parts = [f"## {command}"]
    for paragraph in module.__doc__.strip().split("\n\n"):
        is_example = paragraph.lstrip().startswith("luma-noritake")
        parts.append(
            f"```sh\n{textwrap.dedent(paragraph)}\n```" if is_example else _prose(paragraph)
        )
    own = [action for action in parser._actions if action not in shared]
    if own:
        parts.append(_table(parser, own))
    if 0 < len(shared) < len(table.OPTIONS):
        flags = ", ".join(f"`{action.option_strings[0]}`" for action in shared)
        parts.append(f"Of the shared options, it takes only {flags}.")
    return parts


def _table(parser, actions):
    formatter = parser._get_formatter()
    rows = ["| Option | Meaning |", "|---|---|"]
    for action in actions:
        if action.help != argparse.SUPPRESS:
            names = ", ".join(f"`{name}`" for name in _spellings(formatter, action))
            rows.append(f"| {names} | {_prose(formatter._expand_help(action))} |")
    return "\n".join(rows)


def _spellings(formatter, action):
    if not action.option_strings:
        return [action.metavar or action.dest.upper()]
    *others, last = sorted(action.option_strings, key=len)
    return [*others, f"{last} {formatter._format_args(action, action.dest.upper())}".strip()]


def _prose(text):
    """Flags become code, or their two hyphens would be set as a dash."""
    pieces = re.split(r"(`[^`]*`)", text)
    pieces[::2] = [re.sub(r"--[a-z-]*", r"`\g<0>`", piece) for piece in pieces[::2]]
    return "".join(pieces)
