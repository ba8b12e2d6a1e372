"""Guesses what a mistyped word was meant to be."""

from collections.abc import Iterable


def closest(typed: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    import difflib

    return next(iter(difflib.get_close_matches(typed, list(known), n=1, cutoff=cutoff)), None)
