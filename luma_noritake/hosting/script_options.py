"""Separates our options from a script's own arguments, and merges ours from their sources.

Our options are those of ``luma-noritake run``. They may come before or after SCRIPT on its command
line, from a config file, or from a call to ``stand_in``.
"""

import argparse
import os
import re
import sys
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple, NoReturn
from weakref import WeakSet

from luma_noritake import cmdline, registry
from luma_noritake.errors import ArgumentError, Error
from luma_noritake.hosting.catalogue import PIXEL_DISPLAYS, display_names
from luma_noritake.hosting.patches import patching, require
from luma_noritake.options import factory, table
from luma_noritake.options.buttons import add_button_options
from luma_noritake.options.short_forms import NEWEST_FLAGS
from luma_noritake.support.files.lines import numbered_lines

#: The options that were given, by their names with underscores.
Options = dict[str, Any]

_NAMES = [*map(table.destination, table.OPTIONS), "button", "fake_gpio"]
_OTHER_DISPLAYS = {name for package in PIXEL_DISPLAYS for name in display_names(package)}


class _Parser(argparse.ArgumentParser):
    def __init__(self) -> None:
        super().__init__(add_help=False)
        table.add_device_options(self)
        add_button_options(self)

    def error(self, message: str) -> NoReturn:
        raise ArgumentError(message)


@cache
def _flags() -> dict[str, argparse.Action]:
    flags = table.flags_of(_Parser())
    return {flag: action for flag, action in flags.items() if action.dest in _NAMES}


def given(args: argparse.Namespace) -> Options:
    """Our options that have a value in ``args``."""
    return table.given(**{name: getattr(args, name, None) for name in _NAMES})


def parse_options(words: Sequence[str]) -> Options:
    """Parse our options, and add those of the file that --config names."""
    return given(cmdline.parse(_Parser(), words)) if words else {}


def overridden(earlier: Options, later: Options) -> Options:
    """Merge two sets of options. ``later`` wins, except that the buttons of both are kept.

    The later buttons come last, so they win where both sets name the same key.
    """
    buttons = [*earlier.get("button", ()), *later.get("button", ())]
    return earlier | later | table.given(button=buttons or None)


def merged(*sources: Options) -> argparse.Namespace:
    """Merge the sources, of which a later one wins.

    A source that gives --interface, --serial-port or --output also cancels the choice of link
    that earlier sources made.
    """
    options: Options = {}
    for source in sources:
        if source.keys() & {"interface", "serial_port"}:
            options.pop("interface", None)
        elif "output" in source:
            options.pop("interface", None)
            options.pop("serial_port", None)
        options = overridden(options, source)
    args = argparse.Namespace(**dict.fromkeys(_NAMES) | options)
    args.interface = factory.interface_name(args)
    return args


class _Taken(NamedTuple):
    """One of our options, found among the script's arguments."""

    flag: str
    #: The indexes of the flag and its value among those arguments.
    places: range


class OptionsAfterScript:
    """Hides our options from a script's arguments, unless the script declares them itself.

    :param words: The arguments that follow SCRIPT.
    :param only: The names of the options that may be taken as ours.
    """

    def __init__(self, words: Sequence[str], only: Collection[str] = _NAMES) -> None:
        self._words = list(words)
        # Cached, so a config file is read once, before the script can change the working folder.
        self._parse = cache(parse_options)
        self._taken = [each for each in self._candidates() if _flags()[each.flag].dest in only]
        if any(map(self._names_another_display, self._taken)):
            # luma's options then describe the other display's wiring, so the script keeps them.
            self._taken = [t for t in self._taken if _flags()[t.flag].dest not in table.LUMA_NAMES]
        #: The flags that a parser of the script's has declared for a purpose of its own.
        self._scripts_own: set[str] = set()
        #: The parsers that have parsed the script's arguments before.
        self._informed: WeakSet[argparse.ArgumentParser] = WeakSet()
        #: The parsers that are inside a wrapped method now.
        self._parsing: set[argparse.ArgumentParser] = set()

    def remaining(self, also: Collection[str] = ()) -> list[str]:
        """The script's arguments without our options. The flags in ``also`` are left in."""
        hidden = {place for each in self._taken if each.flag not in also for place in each.places}
        return [word for place, word in enumerate(self._words) if place not in hidden]

    def options(self) -> Options:
        ours = [each for each in self._taken if each.flag not in self._scripts_own]
        try:
            return self._parse(tuple(word for each in ours for word in self._words_of(each)))
        except ArgumentError as error:
            stop = "" if str(error)[-1] in ".?" else "."
            raise ArgumentError(
                f"{error}{stop} If that option is the program's own, put -- after SCRIPT."
            ) from None

    def leave_those_named_in(self, source: str) -> None:
        """Give back to the script each flag that its source code has in quotes.

        Such a script probably reads the flag itself, and not necessarily with argparse.
        """
        self._taken = [
            each
            for each in self._taken
            if self._is_surely_ours(each) or not re.search(f"[\"']{each.flag}[\"'=/]", source)
        ]

    def share_with_argparse(self) -> None:
        """Hand a hidden option to any parser that declares it, wherever that parser is made."""
        if self._taken:
            with patching("argparse"):
                require(argparse.ArgumentParser(), "_actions")
                # The other ways to parse call one of these two.
                self._wrap_parsing("parse_known_args")
                self._wrap_parsing("parse_known_intermixed_args")

    def _wrap_parsing(self, method: str) -> None:
        real = getattr(argparse.ArgumentParser, method)

        def parse(parser: argparse.ArgumentParser, args: Any = None, namespace: Any = None) -> Any:
            if parser in self._parsing:
                # On some Pythons, one of the two methods calls the other.
                return real(parser, args, namespace)
            words = self._arguments_for(parser, list(sys.argv[1:] if args is None else args))
            self._parsing.add(parser)
            try:
                return real(parser, words, namespace)
            finally:
                self._parsing.discard(parser)

        setattr(argparse.ArgumentParser, method, parse)

    def _arguments_for(self, parser: argparse.ArgumentParser, args: list[str]) -> list[str]:
        """Put back the hidden options that ``parser`` declares, if ``args`` is the command line."""
        seen = self.remaining()
        start = len(args) - len(seen)
        # Usually `args` equals the command line, but it may have more words in front: luma's
        # examples parse twice, and the second time they put a config file's lines there. Any list
        # ends with an empty command line, so for an empty one the parser must also have parsed it
        # before.
        may_lead = start == 0 or (start > 0 and (bool(seen) or parser in self._informed))
        if isinstance(parser, _Parser) or not may_lead or args[start:] != seen:
            return args
        self._informed.add(parser)
        declared = dict(_declared(parser))
        self._scripts_own |= {
            flag for flag, action in declared.items() if not cmdline.is_display_option(action)
        }
        return [*args[:start], *self.remaining(also=declared)]

    def _candidates(self) -> Iterator[_Taken]:
        """Find the options before any ``--`` that may be ours."""
        words, place = self._words, 0
        while place < len(words) and words[place] != "--":
            flag, equals, _ = words[place].partition("=")
            wants_value = flag in _flags() and _flags()[flag].nargs != 0 and not equals
            # Never take the next option as a value: this may be the script's flag, which has none.
            following = words[place + 1] if place + 1 < len(words) else "--"
            length = 2 if wants_value and not re.match("-(-|[A-Za-z])", following) else 1
            candidate = _Taken(flag, range(place, place + length))
            if flag in _flags() and self._may_be_ours(candidate):
                yield candidate
                place += length
            else:
                place += 1

    def _words_of(self, taken: _Taken) -> tuple[str, ...]:
        return tuple(self._words[place] for place in taken.places)

    def _value(self, taken: _Taken) -> str:
        return "=".join(self._words_of(taken)).partition("=")[2]

    def _may_be_ours(self, taken: _Taken) -> bool:
        name, value = _flags()[taken.flag].dest, self._value(taken)
        if name == "config" and os.path.exists(value) and not os.path.isfile(value):
            # A pipe can be read only once, so reading it here would leave nothing for the script.
            return False
        if taken.flag.startswith("--") and taken.flag not in NEWEST_FLAGS:
            return True
        # A one-letter flag, or one that we added after release 0.2.0, may well be the script's own.
        # So it is ours only if its value is valid for us.
        with suppress(Error):
            return self._names_another_display(taken) or bool(self._parse(self._words_of(taken)))
        return False

    def _is_surely_ours(self, taken: _Taken) -> bool:
        """Whether the option names a Noritake display, itself or through a config file."""
        name, value = _flags()[taken.flag].dest, self._value(taken)
        if name == "config":
            with suppress(Error):
                return "display" in self._parse(self._words_of(taken))
        return name == "display" and registry.canonical_name(value) is not None

    def _names_another_display(self, taken: _Taken) -> bool:
        name, value = _flags()[taken.flag].dest, self._value(taken)
        if name == "config":
            with suppress(Error):
                lines = [line for _, line in numbered_lines(value)]
                return any(re.split(r"[=\s]", line)[-1] in _OTHER_DISPLAYS for line in lines)
        return name == "display" and value in _OTHER_DISPLAYS


def _declared(parser: argparse.ArgumentParser) -> Iterator[tuple[str, argparse.Action]]:
    """Every flag of the parser and of its subcommands, with its action."""
    yield from table.flags_of(parser).items()
    for action in parser._actions:
        if action.nargs == argparse.PARSER and isinstance(action.choices, dict):
            for subparser in action.choices.values():
                yield from _declared(subparser)
