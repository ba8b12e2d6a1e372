"""From what the glass shows, what it should show and the costs, to drawing operations.

Nothing here does I/O, sleeps or keeps state from one frame to the next.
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
