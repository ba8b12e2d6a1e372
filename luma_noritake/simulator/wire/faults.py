"""Noise that waits for its byte."""


class Faults:
    """The faults of one direction of a link."""

    def __init__(self) -> None:
        #: How many bytes have passed.
        self.count = 0
        self._lost: set[int] = set()
        self._flipped: dict[int, int] = {}

    def lose(self, after: int) -> None:
        self._lost.add(self.count + after)

    def flip(self, bit: int, after: int) -> None:
        place = self.count + after
        self._flipped[place] = self._flipped.get(place, 0) ^ 1 << bit

    def apply(self, data: bytes) -> list[int | None]:
        """The bytes as they come out, with None for each one lost."""
        first = self.count
        self.count += len(data)
        result: list[int | None] = list(data)
        if self._lost or self._flipped:
            for place, byte in enumerate(data, first):
                flipped = byte ^ self._flipped.pop(place, 0)
                result[place - first] = None if place in self._lost else flipped
                self._lost.discard(place)
        return result
