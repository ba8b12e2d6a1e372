"""Records the simulated display as an animated GIF, or its last picture as a PNG."""

import math
import os
import struct
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from PIL import GifImagePlugin, Image, ImageChops

from luma_noritake.errors import ArgumentError, log
from luma_noritake.models import Model
from luma_noritake.simulator.firmware.ram import Glass
from luma_noritake.simulator.views.render import Renderer, check_scale, render
from luma_noritake.support.arguments import Point, number
from luma_noritake.support.files.replacing import replacing, require_writable

#: Enough for two minutes of constant motion at 25 frames a second, in at most 6 MB of memory.
MOST_FRAMES = 3000
#: The GIF's palette has 32 entries: 28 shades of phosphor, the bezel's three colours, and a
#: transparent entry for pixels that are the same as in the frame before.
_SHADES, _UNCHANGED = 28, 31
_LOOP_FOR_EVER = b"\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
#: The GIF disposal method that draws each frame on top of the one before.
_KEEP_FRAME = 1
_LONGEST_DELAY_MS = 655_350


def _check_name(path: str | os.PathLike[str], suffixes: tuple[str, ...]) -> None:
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in suffixes:
        raise ArgumentError(
            f"Cannot write '{path}'. Give a name ending in {' or '.join(suffixes)}."
        )


@contextmanager
def writing(path: str | os.PathLike[str], suffixes: tuple[str, ...]) -> Iterator[BinaryIO]:
    """Open a file that replaces ``path`` once it is complete. Failures raise ArgumentError."""
    _check_name(path, suffixes)
    try:
        with replacing(path) as file:
            yield file
    except OSError as error:
        raise ArgumentError(
            f"Cannot write '{path}': {error.strerror or error}. Name another file."
        ) from error


@dataclass
class _Frame:
    size: Point
    dots: bytes
    brightness: int
    #: How long the frame lasts, in sampling intervals.
    samples: int = 0

    def shows(self, glass: Glass) -> bool:
        same_light = self.brightness == glass.brightness or not any(self.dots)
        return same_light and self.size == glass.image.size and self.dots == glass.image.tobytes()


class Recorder:
    """Keeps the newest frames as bitmaps, and renders them when it saves.

    It is a ``Sampler``: ``wire/wire.py`` passes it the picture whenever the time ``due`` comes.
    """

    def __init__(self, path: str | os.PathLike[str], fps: float, scale: int | None) -> None:
        # Browsers slow down a GIF that has more than 50 frames a second.
        self._interval, self._scale = 1 / number("fps", fps, 0.1, 50), check_scale(scale)
        _check_name(path, (".gif", ".png"))
        require_writable(path)
        self._path = Path(path).expanduser().absolute()
        self._is_gif = self._path.suffix.lower() == ".gif"
        self._frames: deque[_Frame] = deque(maxlen=MOST_FRAMES)
        self._dropped = False
        self.due = 0.0

    def sample(self, glass: Glass, still_until: float) -> None:
        samples = max(int((still_until - self.due) / self._interval), 0) + 1
        self.due += samples * self._interval if self._is_gif else math.inf
        self._add(glass, samples)

    def save(self, last: Glass, model: Model) -> None:
        if not self._is_gif:
            with writing(self._path, (".png",)) as file:
                render(last, model, self._scale).save(file, "PNG")
            return
        if not self._frames or not self._frames[-1].shows(last):
            self._add(last, 1)
        if self._dropped:
            log.warning("%s holds only the last %d frames.", self._path, MOST_FRAMES)
        with writing(self._path, (".gif",)) as file:
            file.writelines(self._gif(model, last))

    def _add(self, glass: Glass, samples: int) -> None:
        frames = self._frames
        if not frames or not frames[-1].shows(glass):
            self._dropped |= len(frames) == frames.maxlen
            frames.append(_Frame(glass.image.size, glass.image.tobytes(), glass.brightness))
        frames[-1].samples += samples

    def _gif(self, model: Model, last: Glass) -> Iterator[bytes]:
        size = last.image.size
        # Pillow's own writer would hold every drawn frame in memory at once.
        renderer = Renderer(model, size, self._scale or max(round(512 / size[0]), 3), _SHADES)
        # The header. The flags F4H announce a global palette of 32 colours.
        yield b"GIF89a" + struct.pack("<HHBBB", *renderer.size, 0xF4, 0, 0)
        yield bytes(renderer.palette).ljust(3 * 32, b"\x00") + _LOOP_FOR_EVER
        frames = list(self._frames)
        # Skip a dark first frame, since a viewer that does not animate shows only that frame.
        if len(frames) > 1 and not any(frames[0].dots):
            del frames[0]
        previous, samples, shown_ms = None, 0, 0
        for frame in frames:
            # Early frames may be smaller, since the picture grows as signs are added to the line.
            image = Image.frombytes("1", frame.size, frame.dots).crop((0, 0, *size))
            part = current = renderer.shades(Glass(image, frame.brightness, last.brightest))
            box = (0, 0, *renderer.size)
            if previous is not None:
                # Store only the box that changed, with its unchanged pixels transparent.
                difference = ImageChops.difference(current, previous)
                box = difference.getbbox() or (0, 0, 1, 1)
                part = current.crop(box)
                part.paste(_UNCHANGED, mask=difference.crop(box).point([255] + [0] * 255))
            samples += frame.samples
            # A GIF counts in 10 ms. Rounding the running total keeps errors from adding up.
            end_ms = round(samples * self._interval * 100) * 10
            yield from GifImagePlugin.getdata(
                part,
                box[:2],
                duration=min(end_ms - shown_ms, _LONGEST_DELAY_MS),
                disposal=_KEEP_FRAME,
                transparency=_UNCHANGED,
            )
            previous, shown_ms = current, end_ms
        yield b";"  # The GIF trailer.
