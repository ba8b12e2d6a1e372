"""Dims and then blanks a still picture, which would wear its shape into the phosphor."""

from luma_noritake.driver.session.handle import Handle

_TICK_SECONDS = 0.05


class ScreenSaver:
    def __init__(self, handle: Handle) -> None:
        self._session = handle.session
        #: Each stage is (idle seconds, brightness limit). Blanking comes first, as it takes
        #: priority.
        self._stages: list[tuple[float, int]] = []
        handle.add_periodic_task(self._update, _TICK_SECONDS)

    def configure(self, dim_after: float | None, blank_after: float | None, level: int) -> None:
        """Set the times and the dimmed level, and wake the display. Call it via ``Handle.run``."""
        stages = ((blank_after, 0), (dim_after, level))
        self._stages = [(seconds, limit) for seconds, limit in stages if seconds is not None]
        self._session.brightness.wake()

    def _update(self) -> None:
        idle = self._session.brightness.idle.elapsed
        self._session.brightness.set_limit(
            next((limit for after, limit in self._stages if idle >= after), None)
        )
