"""The bytes that may still be waiting in a module's receive buffer."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import islice

#: When a buffer of this many bytes or more is full, we wait until half of it is free.
_LARGE_BUFFER = 128


class Backlog:
    """Works out from the bytes' busy times how full the buffer is, since the module cannot say."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        #: For the last ``capacity`` bytes, oldest first, the time when each will have been run.
        self._done = deque([-math.inf] * capacity, capacity)
        #: How many of the latest bytes in a row took no longer to run than to arrive.
        self._kept_up_with = 0

    def room_at(self, waits: Sequence[float], step: float, usable: int, now: float) -> float:
        """The earliest time at which new bytes may be sent without overflowing the buffer.

        :param waits: The seconds that the module will need to run each new byte.
        :param step: The seconds from one byte's arrival to the next.
        :param usable: How many bytes of the buffer may be filled.
        """
        if self._kept_up_with > self.capacity and max(waits) <= step:
            # The module keeps up with the wire, so its backlog cannot grow.
            return -math.inf
        first = self.capacity - usable
        finish_times = islice(self._done, first, first + len(waits))
        room = max(done - place * step for place, done in enumerate(finish_times, 1))
        if room > now and usable >= _LARGE_BUFFER:
            # Waiting for half the buffer to empty takes fewer sleeps, and keeps the module busy.
            return max(room, self._done[first + usable // 2 - 1])
        return room

    def add(self, waits: Sequence[float], step: float, arrived: float, ready: float) -> float:
        """Note bytes that have been sent, and return when the module will have run them.

        ``waits`` and ``step`` are as for ``room_at``.

        :param arrived: When the last new byte will have reached the module.
        :param ready: When the module will have run all the earlier bytes.
        """
        arrival = arrived - len(waits) * step
        for wait in waits:
            arrival += step
            ready = (ready if ready > arrival else arrival) + wait
            self._done.append(ready)
        self._kept_up_with = self._kept_up_with + len(waits) if max(waits) <= step else 0
        return ready

    def set_done(self, count: int, moment: float) -> None:
        """Correct the time at which the last ``count`` bytes will have been run."""
        count = min(count, self.capacity)
        self._done.rotate(count)
        self._done.extend([moment] * count)
