"""The display actions, blinking and scrolling, which give the picture as a function of time."""

from dataclasses import dataclass
from enum import IntEnum

from PIL import Image, ImageChops


class Look(IntEnum):
    """How the picture appears during a blink. 0 to 2 are the blink command's own numbers."""

    NORMAL = 0
    DARK = 1
    INVERTED = 2
    LIT = 3


@dataclass(frozen=True)
class Blink:
    """Alternates between the normal picture and ``look``. Screen savers are blinks too."""

    look: Look
    normal_time: float
    other_time: float
    began: float
    ends: float

    def apply(self, image: Image.Image, at: float) -> Image.Image:
        phase = max(at - self.began, 0) % (self.normal_time + self.other_time)
        if at >= self.ends or phase < self.normal_time or self.look is Look.NORMAL:
            return image
        if self.look is Look.INVERTED:
            return ImageChops.invert(image)
        return Image.new("1", image.size, 255 * (self.look is Look.LIT))

    def moves(self, at: float) -> bool:
        return at < self.ends and self.look is not Look.NORMAL and self.normal_time > 0


@dataclass(frozen=True)
class Shift:
    """A scroll of the whole memory. Its contents move at once, but are shown moving in steps."""

    #: Bytes of memory for each step.
    stride: int = 0
    steps: int = 0
    step_time: float = 0
    began: float = 0

    def bytes_to_go(self, at: float) -> int:
        """How far the displayed picture still lags behind the memory, in bytes."""
        if not self.step_time:
            return 0
        done = int(max(at - self.began, 0) / self.step_time + 1e-6)
        return max(self.steps - done, 0) * self.stride
