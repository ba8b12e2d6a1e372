"""The subcommands' parser: one-line errors, and help that leads with the command's own options."""

import argparse
import os
import re
import sys
import textwrap
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn

from luma_noritake.options.short_forms import keep_short_forms
from luma_noritake.options.table import EVERYDAY_GROUP, OTHER_GROUP
from luma_noritake.support.spelling import closest

#: A group with up to this many options is explained in ``--help``, and not left to ``--help-all``.
_FEW = 5
_UNRECOGNIZED = "unrecognized arguments:"
#: The paragraphs after this heading in a command's docstring are left to ``--help-all``.
_DETAILS = re.compile(r"\nDetails:\n.*", re.DOTALL)


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, **settings: Any) -> None:
        formatter = partial(argparse.RawDescriptionHelpFormatter, width=_columns() - 2)
        super().__init__(prog, formatter_class=formatter, **settings)
        keep_short_forms(self)

    def error(self, message: str) -> NoReturn:
        message = message.rstrip(".") + ("" if message.endswith("?") else ".")
        takes_words = any(action.nargs == "*" for action in self._actions)
        if flag := self._flag_that_was_meant(message):
            message += f" Did you mean {flag}?"
        elif takes_words and message.startswith(f"{_UNRECOGNIZED} -"):
            message += f" If that is text, put it last, after --, as in: {self.prog} -- -5°C"
        self.exit(2, f"{self.prog}: {message}\n")

    def _flag_that_was_meant(self, message: str) -> str | None:
        """If the error is about an unrecognized flag, return the most similar known flag."""
        # Never suggest a flag that is hidden from the help, such as one of luma's for another
        # display, which we accept and ignore.
        shown = (action for action in self._actions if action.help != argparse.SUPPRESS)
        # Compare the names without their dashes, which would make all short names look alike.
        names = {flag[2:] for action in shown for flag in action.option_strings if flag[1] == "-"}
        for typed in re.findall(r" --([\w-]+)", message.partition(_UNRECOGNIZED)[2]):
            if typed not in names and (name := closest(typed.lower(), names, cutoff=0.7)):
                return f"--{name}"
        return None

    def _print_message(self, message: str, file: Any = None) -> None:
        # argparse's own method ignores a failed write, so help sent to a full disk would succeed.
        print(message, end="", file=file)

    def offer_full_help(self) -> None:
        """Leave the rarer options to ``--help-all``. Call it once all options are added."""
        if not self.allow_abbrev:
            # --help can be abbreviated even where other flags cannot.
            self.add_argument("--h", "--he", "--hel", action="help", help=argparse.SUPPRESS)
        self.add_argument("--help-all", action=_FullHelp, nargs=0, help=argparse.SUPPRESS)

    def format_help(self, full: bool = False) -> str:
        shared = self._actions_under(EVERYDAY_GROUP) + self._actions_under(OTHER_GROUP)
        own = [action for action in self._actions if action not in shared]
        formatter = self._get_formatter()
        formatter.add_usage(self.usage, own, self._mutually_exclusive_groups)
        brief = _DETAILS.sub("\n--help-all has more details.", self.description or "")
        formatter.add_text(self.description if full else brief)
        # A group that the command adds itself comes before the shared ones too.
        groups = sorted(self._action_groups, key=lambda g: g.title in (EVERYDAY_GROUP, OTHER_GROUP))
        for group in groups:
            formatter.start_section(group.title)
            formatter.add_text(group.description)
            if group.title == OTHER_GROUP and len(group._group_actions) > _FEW and not full:
                formatter.add_text(_summary(group._group_actions))
            else:
                formatter.add_arguments(group._group_actions)
            formatter.end_section()
        formatter.add_text(self.epilog)
        return formatter.format_help()

    def _actions_under(self, title: str) -> list[argparse.Action]:
        groups = (group for group in self._action_groups if group.title == title)
        return [action for group in groups for action in group._group_actions]


def _columns() -> int:
    """The terminal's width. argparse would ask ``shutil``, which is slow to import."""
    with suppress(KeyError, ValueError):
        if (columns := int(os.environ["COLUMNS"])) > 0:
            return columns
    with suppress(AttributeError, OSError, ValueError):
        return os.get_terminal_size(sys.stdout.fileno()).columns or 80
    return 80


def _summary(actions: list[argparse.Action]) -> str:
    flags = " ".join(action.option_strings[0] for action in actions)
    width = max(_columns() - 4, 20)
    return textwrap.fill(f"--help-all explains these: {flags}", width, break_on_hyphens=False)


class _FullHelp(argparse.Action):
    def __call__(self, parser: Any, *_: Any, **__: Any) -> None:
        print(parser.format_help(full=True), end="")
        parser.exit()
