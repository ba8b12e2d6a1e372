"""The parameters of a command, each of which must lie in its range."""

from collections.abc import Container
from typing import NamedTuple

BYTE = range(0x100)
WORD = range(0x10000)


class Parameter(NamedTuple):
    allowed: Container[int]
    #: Its length in bytes. The lowest comes first.
    size: int = 1


ANY, ANY_WORD, SWITCH = Parameter(BYTE), Parameter(WORD, 2), Parameter((0, 1))
#: The byte that ends the header of each image.
ONE = Parameter((1,))


def between(least: int, most: int, size: int = 1) -> Parameter:
    return Parameter(range(least, most + 1), size)


def literally(text: bytes) -> list[Parameter]:
    return [Parameter((byte,)) for byte in text]
