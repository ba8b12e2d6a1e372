"""Suggests a faster baud rate, if frames in the simulator show that it would help."""

import argparse
import random
import shlex
from typing import NamedTuple

from PIL import Image

from luma_noritake.cli.doctor.operator import say
from luma_noritake.device import Device
from luma_noritake.device.controls import driver_of
from luma_noritake.models import Parity
from luma_noritake.simulator.simulated import simulated

#: The least speed-up that is worth changing the module's settings for, or using a higher and less
#: robust rate.
_WORTHWHILE = 1.1


class LinkSettings(NamedTuple):
    """What the time of a frame on a UART depends on."""

    baudrate: int
    parity: Parity
    buffered: bool
    packets: bool
    latency: float
    tolerance: float
    slowdown: float
    plain: bool
    area_write: bool

    @classmethod
    def of(cls, device: Device) -> "LinkSettings":
        driver = driver_of(device)
        bus, pacer = driver.link.interface, driver.link.pacer
        return cls(
            bus.baudrate or device.model.default_baudrate,
            bus.parity,
            bus.buffered,
            bus.packets,
            bus.latency,
            bus.tolerance,
            pacer.slowdown,
            driver.options.plain,
            driver.area_write,
        )


class Times(NamedTuple):
    """Seconds for a frame."""

    full_frame: float
    small_change: float

    @property
    def mean(self) -> float:
        """The mean time of a frame, if one in five is full and the others change little."""
        return (self.full_frame + 4 * self.small_change) / 5


class FasterLink(NamedTuple):
    baudrate: int
    buffered: bool
    times: Times
    times_now: Times


def suggest_a_faster_link(args: argparse.Namespace, kind: type[Device]) -> None:
    faster = faster_link(kind, args.link)
    if faster is None:
        return
    buffer = faster.buffered and not args.buffered
    say(f"\nAt {faster.baudrate} baud{' with the buffer on' * buffer}, this link would be faster:")
    names = "a full frame", "a few pixels"
    for name, now, then in zip(names, faster.times_now, faster.times, strict=True):
        gain = f"{now / then:.1f} times as fast"
        say(f"  {name}: {1e3 * then:.0f} ms, not {1e3 * now:.0f} ms ({gain})")
    if not hasattr(kind, "eeprom"):
        say("Set that rate with the module's jumpers or switches, and run doctor again.")
        return
    config = shlex.quote(args.save or "FILE")
    changes = f"--set-baudrate {faster.baudrate}{' --set-buffer on' * buffer}"
    say(f"To store that in the module{'' if args.save else ', with these options in FILE'}:")
    say(f"  luma-noritake configure --config {config} {changes}")
    say("Then switch it off and on, and run:")
    say(f"  luma-noritake doctor --config {config} --save {config}")


def faster_link(kind: type[Device], link: LinkSettings) -> FasterLink | None:
    """Return the lowest rate that is nearly as fast as the best, or None if it gains too little."""
    # Suggest the buffer too, if the module has one. Without it, a USB adapter's latency follows
    # every byte and makes a higher rate slower.
    buffered = bool(kind.model.optional_buffer)
    rates = [rate for rate in kind.model.baudrates if rate >= link.baudrate]
    links = {rate: link._replace(baudrate=rate, buffered=buffered) for rate in rates}
    times = {each: _times(kind, each) for each in {link, *links.values()}}
    quickest = min(times[each].mean for each in links.values())
    best = next(each for each in links.values() if times[each].mean <= _WORTHWHILE * quickest)
    if times[link].mean < _WORTHWHILE * times[best].mean:
        return None
    return FasterLink(best.baudrate, buffered, times[best], times[link])


def _times(kind: type[Device], link: LinkSettings) -> Times:
    """Time a full frame of noise, and then a small change, on a simulated link."""
    bus = simulated(
        baudrate=link.baudrate, parity=link.parity, buffered=link.buffered, packets=link.packets
    )
    bus.latency, bus.tolerance = link.latency, link.tolerance
    width, height = size = kind.model.size
    noise = Image.frombytes("1", size, random.Random(0).randbytes((width + 7) // 8 * height))
    changed = noise.copy()
    for x in range(0, width, 16):
        xy = x, 3 * x // 8 % height
        changed.putpixel(xy, 0 if noise.getpixel(xy) else 1)

    def finished_at(frame: Image.Image) -> float:
        device.display(frame)
        # Bytes that wait in the module's buffer are not yet on the glass.
        device.flush()
        return bus.elapsed

    with kind(
        bus, slowdown=link.slowdown, plain=link.plain, area_write=link.area_write, verify=False
    ) as device:
        start, full, small = map(finished_at, (Image.new("1", size), noise, changed))
    return Times(full - start, small - full)
