"""The device keywords that a session follows. ``Device`` describes them."""

import os

from luma_noritake.records import dataclass


@dataclass(frozen=True)
class Options:
    verify: bool = True
    area_write: bool | None = None
    plain: bool = False
    bitmaps: bool = False
    bottom_origin: bool = False
    slowdown: float = 1.0
    trace: str | os.PathLike[str] | None = None
    #: On a line that several modules share. Zero reaches them all.
    address: int = 0
    #: Start without a reset, and paint over the last program's picture. No device keyword.
    gentle_start: bool = False
    #: Whether the user has said that replies are not wired, so that silence is no fault.
    write_only: bool = False
