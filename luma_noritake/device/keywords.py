"""Warns of wrong device keywords.

A device ignores unknown keywords, as luma's do, so a mistyped one would otherwise go unnoticed.
"""

from collections.abc import Callable, Collection
from typing import TypeVar

from luma_noritake.errors import ArgumentError, log

_Value = TypeVar("_Value")


def checked_or_ignored(check: Callable[[], _Value]) -> _Value | None:
    """Return the result of ``check``. If it refuses the value, log a warning and return None.

    This is for the keywords that release 0.2.0 ignored. An older program may pass one of them with
    a meaning of its own, and must keep working.
    """
    try:
        return check()
    except ArgumentError as error:
        log.warning("%s It is ignored.", error)
        return None


def warn_of_misspellings(kind: type, ignored: Collection[str]) -> list[str]:
    """Warn of each ignored keyword that is nearly one of the class's, and return those."""
    misspelt = []
    known: list[str] = []
    for base in kind.__mro__ if ignored else ():
        # The `hosting` package may have wrapped the constructor, so look at the original.
        init = getattr(init := vars(base).get("__init__"), "__wrapped__", init)
        known += getattr(init, "__kwdefaults__", None) or ()
    for keyword in ignored:
        meant = [name for name in known if _is_one_letter_off(keyword, name)]
        if meant and keyword not in known:
            log.warning("%s ignores %s=. Did you mean %s=?", kind.__name__, keyword, meant[0])
            misspelt.append(keyword)
    return misspelt


def _is_one_letter_off(typed: str, name: str) -> bool:
    """Whether a letter is wrong, missing or added, or two are swapped."""
    while typed and typed[:1] == name[:1]:
        typed, name = typed[1:], name[1:]
    swapped = typed[1::-1] + typed[2:]
    return name in (typed[1:], swapped) or name[1:] in (typed, typed[1:])
