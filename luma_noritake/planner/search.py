"""Chooses the operations for a frame."""

from luma_noritake.bitmap import Grid
from luma_noritake.planner.operations import Costs, Plan, Strip
from luma_noritake.planner.picture import Picture


class Planner:
    def __init__(self, grid: Grid, costs: Costs) -> None:
        self._grid = grid

    def plan(self, shown: int, wanted: int, unknown: int = 0, upright: bool | None = None) -> Plan:
        grid = self._grid
        stale = Picture(grid, shown ^ wanted | unknown)
        strips = []
        for y in range(0, grid.height, 8):
            band = stale.upright(0, y, grid.width).rstrip(b"\0")
            if length := len(band.lstrip(b"\0")):
                strips.append(Strip(len(band) - length, y, length, min(8, grid.height - y), True))
        return Plan([], [], strips)
