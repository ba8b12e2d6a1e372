"""Measure link time, frame rate and CPU time against other methods, and steadiness.

No hardware is needed: link times come from the simulator's clock. With a FOLDER, each picture in
it, or in its WxH subfolder, is a scene whose frames are stacked top to bottom.

Details:

Link time is the simulator's time for display(), with verify=False, at the model's default baud
rate. A built-in scene has 60 frames, and the first is not counted. The other methods send bands of
eight rows, and get the same busy times and buffers as this driver. The manual's figures for text
compare the LCDproc bridge, which uses ROM fonts, with display(), each filling a blank display.

Steadiness is sampled once a millisecond. While a frame arrives, a tile should give as much light as
it has in the old picture or the new one, whichever is darker. The result is the light that the tile
gave over the whole scene, divided by the light that it should have given. A result above 100% is
shown as 100%.

A frame's CPU time is time.process_time around display() on noop(), the best of three. A process's
CPU time is the median of 21 runs with cached bytecode, and includes the kernel's share. The two
drivers run alternately, and another process serves the serial port. For the manual's figures, only
this package and luma.oled were installed. The figures for one core come from `taskset -c 0`.

Pacing is the median of three frames of noise. The frames go through the real interfaces to a fake
kernel, and are replayed into the simulator. A real kernel's CPU time and delays are not included.
On real SPI, Linux may lengthen each byte's delay by 10%, and adds 10 µs for the chip select. A busy
computer made frames slower in our measurements, but never sent a byte early.
"""

import argparse
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from luma_noritake import registry
from luma_noritake.cli.bench import (
    baselines,
    contention,
    host,
    pacing,
    scenes,
    speed,
    startup,
    steadiness,
)
from luma_noritake.cli.bench.chart import save_chart
from luma_noritake.cli.bench.scenes import Frames
from luma_noritake.cli.bench.speed import Result, Setup
from luma_noritake.errors import ArgumentError
from luma_noritake.models import Bus

_MEMORY_FRAMES = 100_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", type=Path, metavar="FOLDER", help="frame strips to play")
    add("-d", "--display", default="gu128x64d", help="model or part number (default: %(default)s)")
    add("--baudrate", type=int, help="the UART's rate (default: the model's own)")
    add(
        "-i",
        "--interface",
        dest="bus",
        type=_bus_behind,
        default="uart",
        choices=[bus.value for bus in Bus],
        help="(default: uart)",
    )
    add("--buffered", action="store_true", help="with the module's receive buffer on")
    add("-f", "--config", metavar="FILE", help="read the four options above from a config file")
    instead = parser.add_mutually_exclusive_group().add_argument
    instead("--chart", type=Path, metavar="FILE", help="also draw the link times into a PNG")
    instead("--pacing", action="store_true", help="measure clock pacing and verification instead")
    instead("--cpu", action="store_true", help="compare start-up and frames with luma.oled instead")
    instead(
        "--memory",
        nargs="?",
        type=int,
        const=_MEMORY_FRAMES,
        metavar="FRAMES",
        help="follow memory over background frames instead (default: %(const)s)",
    )


def _bus_behind(interface: str) -> str:
    """Return the bus of an interface name from a config file: "spi" for "ftdi_spi", say."""
    name = interface.lower()
    return "uart" if name in ("simulated", "noop") else name.rpartition("_")[2]


def run(args: argparse.Namespace) -> int:
    setup = Setup(registry.find_device(args.display), Bus(args.bus), args.baudrate, args.buffered)
    if args.baudrate is not None and setup.bus is not Bus.UART:
        raise ArgumentError(f"The {args.bus} bus has no baud rate. Leave out --baudrate.")
    if args.chart and (args.chart.suffix.lower() != ".png" or not args.chart.parent.is_dir()):
        raise ArgumentError(f"Cannot write {args.chart}. Name a .png file in an existing folder.")
    if args.memory is not None and args.memory < 10:
        raise ArgumentError(f"--memory needs 10 frames or more, not {args.memory}.")
    # Attaching raises an error if the model lacks this bus or rate, before anything is printed.
    setup.simulator().attach(setup.kind.model)
    size = setup.kind.model.size
    played = scenes.from_folder(args.folder, size) if args.folder else scenes.built_in(size)
    console = Console(highlight=False, markup=False)
    if args.pacing:
        pacing.report(console, setup)
        contention.report(console, setup)
        _report_verify(console, setup, played)
    elif args.cpu:
        _report_cpu(console, setup, played)
    elif args.memory:
        _report_memory(console, setup, played, args.memory)
    else:
        results = _report_speed(console, setup, played)
        _report_steadiness(console, setup, played)
        if args.chart:
            save_chart(results, str(setup), args.chart)
    return 0


def _table(first: str, *numbers: str) -> Table:
    """Make a table with a column of names, and right-aligned columns of numbers."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column(first, overflow="fold")
    for heading in numbers:
        table.add_column(heading, justify="right", no_wrap=True)
    return table


def _ms(seconds: float | None, places: int = 1) -> str:
    return "-" if seconds is None else f"{seconds * 1e3:.{places}f}"


def _cells(result: Result) -> list[str]:
    return [
        _ms(result.link),
        f"{1 / result.link:.1f}" if result.link else "-",
        *map(_ms, result.baselines.values()),
        f"{result.lead('row-span'):.2f}" if result.link else "-",
        _ms(result.cpu, 2),
        _ms(result.oled_cpu, 2),
    ]


def _report_speed(console: Console, setup: Setup, played: dict[str, Frames]) -> dict[str, Result]:
    results = {}
    with console.status("") as status:
        for name, frames in played.items():
            status.update(Text(f"Measuring {name}"))
            results[name] = speed.measure(setup, frames)
    others = (method.replace(" ", "\n").replace("-", "-\n") for method in baselines.METHODS)
    table = _table(
        "Scene",
        "Link\ntime",
        "Frames\n/ s",
        *others,
        "Lead",
        "CPU",
        "ssd1306\nCPU",
    )
    for name, result in results.items():
        table.add_row(name, *_cells(result))
    mean = speed.summary(results.values())
    if mean:
        table.add_section()
        table.add_row("geometric mean", *_cells(mean), style="bold")
    console.print(f"{setup}, in milliseconds a frame:")
    console.print(table)
    if mean:
        console.print("Lead is row-span's link time / ours.")
        leads = ", ".join(f"{name} {mean.lead(name):.2f}" for name in baselines.METHODS)
        console.print(f"Their link time / ours: {leads}")
        lead, name = min(
            (each.lead("row-span"), name) for name, each in results.items() if each.link
        )
        console.print(f"Worst scene against row-span: {name}, {lead:.2f}")
    still = next(iter(played.values()))[-1]
    cpu, oled_cpu = speed.cpu_times(setup.kind, [still.copy() for _ in range(scenes.FRAMES)])
    compared = f", {cpu / oled_cpu:.2f} of ssd1306's" if oled_cpu else ""
    console.print(f"CPU time for an unchanged frame: {_ms(cpu, 3)} ms{compared}")
    return results


def _report_cpu(console: Console, setup: Setup, played: dict[str, Frames]) -> None:
    with console.status(f"Starting each program {startup.ROUNDS} times"):
        times = startup.cpu_times()
    table = _table("", "CPU, ms", "/ ssd1306's")
    for name, seconds in times.items():
        table.add_row(name, _ms(seconds), f"{seconds / times[startup.BASELINE]:.2f}")
    with console.status("Showing every frame"):
        ours, oled = speed.total_cpu_times(setup.kind, played.values())
    table.add_section()
    table.add_row("display() of all frames", _ms(ours), f"{ours / oled:.2f}" if oled else "-")
    console.print(table)


def _report_steadiness(console: Console, setup: Setup, played: dict[str, Frames]) -> None:
    with console.status("Watching the display while frames arrive"):
        seen = {name: speed.steadiness(setup, frames) for name, frames in played.items()}
    table = _table("Scene", "Blinking pixels", "Dimmest tile")
    for name, (blinking, light) in seen.items():
        table.add_row(name, str(blinking), f"{light:.0%}")
    table.add_section()
    counts, lights = zip(*seen.values(), strict=True)
    table.add_row("worst", str(max(counts)), f"{min(lights):.0%}", style="bold")
    console.print("\nSteadiness, with the frames back to back:")
    console.print(table)
    console.print(
        "Blinking pixels are the most that one frame leaves unchanged, yet shows wrong for over "
        f"{steadiness.BLINK_SECONDS * 1e3:.0f} ms. The dimmest {steadiness.TILE}x{steadiness.TILE} "
        "tile gets that share of the light that both neighbouring frames give it."
    )


def _report_verify(console: Console, setup: Setup, played: dict[str, Frames]) -> None:
    with console.status("Playing each scene with and without verification"):
        shares = {name: host.verify_share(setup, frames) for name, frames in played.items()}
    table = _table("Scene", "Added link time")
    for name, share in shares.items():
        table.add_row(name, "-" if share is None else f"{share:.2%}")
    console.print(f"\nWhat verification costs a {setup}:")
    console.print(table)


def _report_memory(console: Console, setup: Setup, played: dict[str, Frames], count: int) -> None:
    with console.status(f"Showing {count:,} frames in background mode"):
        readings = host.memory(setup, played.values(), count)
    table = _table("Frames", "KiB held")
    for frames, held in readings:
        table.add_row(f"{frames:,}", f"{held / 1024:.1f}")
    console.print(f"Python's memory in background mode, for a {setup} and its simulator:")
    console.print(table)
