"""Keeps an abbreviated flag working when a later release adds a flag with the same prefix.

An ambiguous abbreviation means the oldest flag that it matches. So ``--di`` still means
``--display``, although ``--dither`` has been added.
"""

import argparse
from collections.abc import Collection
from typing import Any

#: The flags added in 0.2.0. They lose an ambiguous abbreviation to those of 0.1.0.
_LATER_FLAGS = {
    "--write-only", "--plain", "--slowdown", "--trace", "--dither", "--frame-size", "--frame-mode",
    "--enlarge", "--crop", "--negative", "--orbit", "--help-all", "--invert", "--grid", "--full",
    "--replay", "--font-size", "--no-buffered", "--no-packets", "--no-auto-send",
    "--bitmaps", "--bottom-origin", "--save", "--quirk",
}  # fmt: skip
#: The flags added after 0.2.0. They lose an ambiguous abbreviation to all earlier flags.
NEWEST_FLAGS = {
    "--fit", "--answers", "--share", "--for", "--cpu", "--fallback-font", "--align", "--button",
    "--fake-gpio", "--brightness",
}  # fmt: skip


def oldest(flags: list[str]) -> list[str]:
    """Of the flags that an abbreviation matches, return those from the earliest release."""
    if "--chart" in flags:
        return ["--chart"]  # `bench` had --chart before it had --config.
    older = [flag for flag in flags if flag not in NEWEST_FLAGS]
    return [flag for flag in older if flag not in _LATER_FLAGS] or older or flags


def keep_short_forms(
    parser: argparse.ArgumentParser, yielding: Collection[argparse.Action] = ()
) -> None:
    """Make the parser resolve an ambiguous abbreviation to the oldest flag.

    :param yielding: Options that get an abbreviation only if it matches no other option.
    """
    every_match = parser._get_option_tuples

    def oldest_matches(start: str) -> list[Any]:
        matches = every_match(start)
        matches = [match for match in matches if match[0] not in yielding] or matches
        flags = oldest([match[1] for match in matches])
        return [match for match in matches if match[1] in flags]

    # argparse has no public hook for this.
    parser._get_option_tuples = oldest_matches  # type: ignore[method-assign,assignment]
