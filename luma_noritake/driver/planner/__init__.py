"""Works out the cheapest drawing operations that change the picture shown into the one wanted.

Nothing here does I/O, sleeps or keeps state from one frame to the next. Start at ``search.py``.

A picture, or any set of pixels, is one big integer, as ``picture/bitmap.py`` describes. A shift to
the left moves pixels left, and a shift by a whole row's ``stride`` moves them up. The files share
these words:

- Stale pixels are those that are still wrong, or whose value is unknown.
- A strip is a run of picture bytes. Its header is the commands that must be sent before the bytes.
- A band is up to eight adjacent rows or columns, which is as thick as a strip can be.
- An area command fills, clears, inverts or outlines a rectangle. Its footprint is the pixels that
  it acts on.
- A cover is a plan that redraws a given set of stale pixels.
- A stage is one of the plans that make up a frame. The stages are sent one after another.
"""

from luma_noritake.driver.planner.operations import THICKNESS, Area, Costs, Pixel, Plan, Strip
from luma_noritake.driver.planner.pieces import tile
from luma_noritake.driver.planner.search import Planner

__all__ = [
    "THICKNESS",
    "Area",
    "Costs",
    "Pixel",
    "Plan",
    "Planner",
    "Strip",
    "tile",
]
