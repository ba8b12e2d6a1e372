"""Play a short animation: in the terminal, on a display, or into a GIF.

luma-noritake demo
luma-noritake demo --output demo.gif
luma-noritake demo --display gu128x64d --interface uart --serial-port /dev/ttyUSB0
"""

import argparse
import math
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PIL import Image, ImageDraw

from luma_noritake.glyphs import glyph
from luma_noritake.interface.base import Interface
from luma_noritake.models import Charset, Font
from luma_noritake.options import factory, table, unattended, waiting
from luma_noritake.options.stopping import TimeIsUp, time_limit
from luma_noritake.support.arguments import Size
from luma_noritake.support.clock import RealClock

_FRAME_SECONDS = 0.04
_SLIDE_SECONDS = 0.6
_LETTERS = Font("5x7", 5, 7, Charset.ASCII)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    # If nobody is watching, the simulator may run faster than real time.
    realtime = sys.stdout.isatty() and not args.output
    interface = waiting.when_free(args, partial(factory.open_interface, args, realtime))
    clock = interface.clock if isinstance(interface, Interface) else RealClock()
    with (
        suppress(TimeIsUp),
        unattended.running(args.share, partial(factory.open_device, args, interface)) as device,
        time_limit(args.stop_after),
    ):
        start, length = clock.now(), sum(seconds for _, seconds in _SCENES)
        # The clock picks each frame, so a slow link shows fewer of them and takes no longer.
        while (now := clock.now()) < start + length:
            device.display(frame(device.size, now - start))
            clock.sleep_until(now + _FRAME_SECONDS)
    if args.output:
        print(f"Wrote {args.output}")
    return 0


def frame(size: Size, moment: float) -> Image.Image:
    """The picture at ``moment`` seconds. Each scene wipes over the previous one from the left."""
    previous = Image.new("1", size)
    for scene, seconds in _SCENES:
        if moment < seconds:
            break
        previous, moment = scene(size, seconds), moment - seconds
    picture = scene(size, moment)
    edge = round(size[0] * moment / _SLIDE_SECONDS)
    if edge < size[0]:
        picture.paste(previous.crop((edge, 0, *size)), (edge, 0))
    return picture


def _word(text: str, scale: int = 1) -> Image.Image:
    image = Image.new("1", (6 * len(text) - 1, 7))
    for place, char in enumerate(text):
        image.paste(glyph(_LETTERS, char, False) or Image.new("1", (5, 7)), (6 * place, 0))
    return image.resize((image.width * scale, image.height * scale), Image.Resampling.NEAREST)


def _title(size: Size, moment: float) -> Image.Image:
    """The name, with a line under it that grows from the middle."""
    width, height = size
    image = Image.new("1", size)
    if height < 30 or width < 60:
        name = _word("luma noritake" if width >= 80 else "VFD")
        name = name if name.width <= width else name.rotate(90, expand=True)
        top = (height - name.height) // 2 - 2 * (height > 12)
        image.paste(name, ((width - name.width) // 2, top))
        rule = top + name.height + 2
    else:
        large, small = _word("luma", min((height - 16) // 9 + 1, width // 26, 4)), _word("NORITAKE")
        top = (height - large.height - 13) // 2
        image.paste(large, ((width - large.width) // 2, top))
        rule = top + large.height + 3
        image.paste(small, ((width - small.width) // 2, rule + 3))
    reach = 0.4 * width * min(moment / 1.4, 1) ** 2
    ImageDraw.Draw(image).line((width / 2 - reach, rule, width / 2 + reach - 1, rule), fill=1)
    return image


def _level(band: float, moment: float) -> float:
    """The height of a bar of the analyser. The height and ``band`` both run from 0 to 1."""
    melody = math.sin(9 * band - 2.4 * moment) * math.sin(4 * band + 1.1 * moment)
    return 0.55 - 0.2 * band + 0.33 * melody


def _analyser(size: Size, moment: float) -> Image.Image:
    """A spectrum analyser, with a falling peak mark over each bar."""
    width, height = size
    image = Image.new("1", size)
    draw, bars, step = ImageDraw.Draw(image), max(width // 8, 1), 3 if height > 20 else 1
    for bar in range(bars):
        left = (width - 8 * bars) // 2 + 8 * bar + 1
        past = [_level(bar / bars, moment - ago / 10) - (ago / 16) ** 2 for ago in range(8)]
        lit, peak = (round(level * height / step) for level in (past[0], max(past)))
        for segment in (*range(lit), peak + (step == 1)):
            bottom = height - 1 - segment * step
            draw.rectangle((left, bottom - step // 2, left + 5, bottom), fill=1)
    return image


def _weave(size: Size, moment: float) -> Image.Image:
    """Waves that grow from the left. They only add dots, so even a slow link draws them well."""
    width, height = size
    image = Image.new("1", size)
    draw, strands = ImageDraw.Draw(image), min(2 + height // 20, 5)
    for strand in range(strands):
        reach = min(round(width * (moment - 0.3 - strand * 0.9 / strands) / 1.2), width)
        phase = 2 * math.pi * strand / strands
        swings = (math.sin(math.pi * x / width) * math.sin(x / 11 + phase) for x in range(reach))
        draw.line([(x, round((height - 1) * (1 + y) / 2)) for x, y in enumerate(swings)], fill=1)
    return image


_SCENES: tuple[tuple[Callable[[Size, float], Image.Image], float], ...] = (
    (_title, 2.0),
    (_analyser, 3.0),
    (_weave, 2.8),
    (_title, 2.0),
)
