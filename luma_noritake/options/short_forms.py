"""Keeps a shortened flag working when a later release adds another with the same start."""

import argparse
from collections.abc import Collection
from typing import Any

#: Added in 0.2.0. Each yields a start that it shares with an older flag, as in ``--di``.
_LATER_FLAGS = {
    "--write-only", "--plain", "--slowdown", "--trace", "--dither", "--frame-size", "--frame-mode",
    "--enlarge", "--crop", "--negative", "--orbit", "--help-all", "--invert", "--grid", "--full",
    "--replay", "--font-size", "--no-buffered", "--no-packets", "--no-auto-send",
    "--bitmaps", "--bottom-origin", "--save", "--quirk",
}  # fmt: skip
#: Added after 0.2.0. These yield to the flags above in the same way.
NEWEST_FLAGS = {
    "--fit", "--answers", "--share", "--for", "--cpu", "--fallback-font", "--align", "--button",
    "--fake-gpio", "--brightness",
}  # fmt: skip


def oldest(flags: list[str]) -> list[str]:
    """Resolve an ambiguous prefix to the older flags."""
    if "--chart" in flags:
        return ["--chart"]  # Only in `bench` is --config the later one.
    older = [flag for flag in flags if flag not in NEWEST_FLAGS]
    return [flag for flag in older if flag not in _LATER_FLAGS] or older or flags


def keep_short_forms(
    parser: argparse.ArgumentParser, yielding: Collection[argparse.Action] = ()
) -> None:
    """The options in ``yielding`` get only the short forms that fit no other."""
    every_match = parser._get_option_tuples

    def oldest_matches(start: str) -> list[Any]:
        matches = every_match(start)
        matches = [match for match in matches if match[0] not in yielding] or matches
        flags = oldest([match[1] for match in matches])
        return [match for match in matches if match[1] in flags]

    # argparse has no public hook for this.
    parser._get_option_tuples = oldest_matches  # type: ignore[method-assign,assignment]
