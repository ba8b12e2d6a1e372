"""The options that choose a display and its link. None means that the user did not give one."""

import argparse
import re
from collections.abc import Callable, Collection
from typing import Any

from luma_noritake.errors import ArgumentError
from luma_noritake.options.short_forms import keep_short_forms
from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.support.spelling import closest

DEFAULT_DISPLAY = "gu128x64d"
OUR_INTERFACES = ("uart", "parallel", "simulated")
INTERFACES = (*OUR_INTERFACES, "spi", "i2c", "gpio_cs_spi", "ftdi_spi", "ftdi_i2c", "noop")

#: The headings under which ``--help`` lists the options.
EVERYDAY_GROUP, OTHER_GROUP = "display options", "bus and picture options"

Option = tuple[tuple[str, ...], dict[str, Any]]


def display_name(others: Collection[str] = ()) -> Callable[[str], str]:
    """An argparse type that takes our displays in any spelling, and ``others`` as they are."""

    def display(name: str) -> str:
        if name in others:
            return name
        # Imported late, so that --version and --help load no device.
        from luma_noritake import registry

        try:
            registry.find_device(name)
        except ArgumentError as error:
            close = closest(name.lower(), others, cutoff=0.8)
            advice = f"there is no display {name!r}. Did you mean {close}?" if close else error
            # argparse would put words of its own in place of a ValueError's.
            raise argparse.ArgumentTypeError(str(advice)) from None
        return registry.canonical_name(name) or name

    return display


def _numbers(text: str) -> list[int]:
    try:
        return [int(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no list of numbers like 1,2,3") from None


def _rows(text: str) -> list[list[int]]:
    return [_numbers(row) for row in text.split("/")]


def _line(text: str) -> int | str:
    return int(text) if text.isdigit() else text


def _size(text: str) -> tuple[int, int]:
    size = re.fullmatch(r"(\d+)\s*[x×]\s*(\d+)", text.strip().lower())
    if not size or 0 in map(int, size.groups()):
        raise argparse.ArgumentTypeError(f"{text!r} is no size. Write it like 256x64")
    return int(size[1]), int(size[2])


def seconds(text: str) -> float:
    value = float(text)
    if not 0 <= value <= 1e6:
        raise argparse.ArgumentTypeError(f"{text} is no time. Give 0 to 1000000 seconds")
    return value


def _percent(text: str) -> float:
    number = text.strip().removesuffix("%")
    if not re.fullmatch(r"\d+(\.\d*)?", number) or float(number) > 100:
        raise argparse.ArgumentTypeError(f"{text!r} is no percentage. Give 0 to 100")
    return float(number)


def _option(*flags: str, help: str, **settings: Any) -> Option:
    return flags, {"help": help, "default": None, **settings}


def _flag(flag: str, help: str) -> Option:
    return _option(flag, help=help, action="store_true")


def _switch(flag: str, help: str) -> Option:
    return _option(flag, help=help, action=argparse.BooleanOptionalAction)


#: luma's parser has these already, with defaults that suit an OLED.
LUMA_OPTIONS = (
    _option("--display", "-d", type=display_name(), metavar="NAME",
            help=f"model or part number (simulated: {DEFAULT_DISPLAY})"),
    _option("--interface", "-i", type=str.lower, choices=INTERFACES, metavar="BUS",
            help=f"{', '.join(INTERFACES)}; the simulator if none is given"),
    _option("--rotate", "-r", type=int, choices=range(4), help="quarter turns clockwise"),
    _option("--config", "-f", metavar="FILE", help="read options from a file, one to a line"),
    _option("--spi-port", type=int, metavar="N", help="the N of /dev/spidevN.M (0)"),
    _option("--spi-device", type=int, metavar="M", help="the M of /dev/spidevN.M (0)"),
    _option("--spi-bus-speed", type=int, metavar="HZ", help="SPI clock (100000)"),
    _option("--spi-mode", type=int, choices=range(4), help="0: rising edge; 1 or 2: falling edge"),
    _option("--i2c-port", type=int, metavar="N", help="the N of /dev/i2c-N (1)"),
    _option("--i2c-address", metavar="ADDRESS", help="I2C address (the model's own)"),
    _option("--ftdi-device", metavar="URL", help="pyftdi's name for the adapter"),
    _option("--gpio", metavar="MODULE", help="an RPi.GPIO-style module to use in place of gpiod"),
    _option("--gpio-reset", type=int, metavar="GPIO", help="the line wired to /RES"),
    _option("--gpio-chip-select", type=int, metavar="GPIO", help="for gpio_cs_spi, the /SS line"),
    _flag("--debug", "log every command by name"),
)  # fmt: skip

OUR_OPTIONS = (
    _option("--serial-port", metavar="PORT",
            help="such as /dev/ttyUSB0, COM3 or a pyserial URL; implies --interface uart"),
    _option("--baudrate", type=int, metavar="RATE", help="the module's rate (its factory default)"),
    _option("--parity", type=str.lower, choices=("none", "even", "odd"), help="the UART's parity"),
    _option("--output", metavar="FILE", help="record the simulator: a .gif, or a still .png"),
    _option("--keymap", metavar="FILE", help="names for the keys, as `keys --learn` writes them"),
    _option("--address", type=_rows, metavar="N",
            help="a gu96x8m's address; 1,2 is a row of signs and 1,2/3,4 a grid"),
    _switch("--buffered", "the module's 256-byte buffer is on"),
    _switch("--packets", "the module's packet mode is on"),
    _switch("--auto-send", "the module sends key presses by itself"),
    _option("--latency", type=seconds, metavar="SECONDS", help="slack for each gap on a UART"),
    _option("--edge", type=str.lower, choices=("rising", "falling"),
            help="the edge of SCK or of Enable on which the module takes data"),
    _flag("--lsb-first", "the module's SPI data order is D0-D7"),
    _option("--parallel-pins", type=_numbers, metavar="GPIOS", help="the eight data lines"),
    _option("--parallel-enable", type=int, metavar="GPIO", help="wired to Enable or /WR"),
    _option("--busy", type=_line, metavar="LINE",
            help="what the busy line is wired to: a GPIO, cts, dsr, cd or ri"),
    _switch("--busy-high", "whether that line is high while busy"),
    _option("--reset-time", type=seconds, metavar="SECONDS", help="how long to wait after /RES"),
    _option("--irq", type=int, metavar="GPIO", help="the line wired to /IRQ"),
    _option("--gpio-chip", metavar="CHIP", help="gpiod's chip, by number, path or label"),
    _switch("--background", "paint only the newest frame, on a thread"),
    _switch("--verify", "check the module's checksum now and then (on)"),
    _switch("--area-write", "whether the firmware has graphic area write (found out)"),
    _switch("--persist", "leave the picture on the glass at exit"),
    _option("--repaint-every", type=seconds, metavar="SECONDS",
            help="repaint this often, to heal a write-only link (20 in long-running commands)"),
    _option("--stop-after", type=seconds, metavar="SECONDS", help="end as if by Ctrl-C"),
    _option("--share", metavar="SOCKET", help="a Unix socket for notices from `text` and `show`"),
    _flag("--write-only", "the module's replies are not wired: do not warn"),
    _flag("--answers", "a 3900B's replies are wired, as doctor finds out: ask for them"),
    _flag("--plain", "draw frames with the simplest commands only"),
    _flag("--bitmaps", "send text and shapes as bitmaps, not as the module's own"),
    _flag("--bottom-origin", "for a gw128x32c that draws pictures seven rows too high"),
    _option("--slowdown", type=float, metavar="FACTOR", help="give the module longer (1)"),
    _option("--trace", metavar="FILE", help="record the bytes of both directions, with times"),
    _option("--dither", type=str.lower, choices=[way.name.lower() for way in Dither],
            metavar="WAY", help="how greys become dots: %(choices)s"),
    _option("--frame-size", type=_size, metavar="WxH", help="the size that a program draws at"),
    _option("--frame-mode", type=str.upper, metavar="MODE",
            help="the Pillow mode that a program draws in: 1, RGB or RGBA"),
    _option("--fit", type=str.lower, choices=[way.value for way in Fit], metavar="WAY",
            help="for a frame with more rows than the glass: %(choices)s"),
    _flag("--enlarge", "enlarge a smaller frame by a whole factor"),
    _flag("--crop", "crop a larger frame, rather than scale it down"),
    _option("--fallback-font", metavar="FILE", help="a font file for what the ROM fonts lack"),
    _option("--brightness", type=_percent, metavar="PERCENT",
            help="hold the glass at the nearest lit level, whatever a program or LCDd sets"),
    _flag("--negative", "swap lit and dark on the whole glass"),
    _option("--orbit", type=seconds, metavar="SECONDS",
            help="against burn-in, move the picture by a pixel this often"),
)  # fmt: skip

OPTIONS = (*LUMA_OPTIONS, *OUR_OPTIONS)

_EVERYDAY = (
    "--display", "--interface", "--rotate", "--config", "--serial-port", "--baudrate", "--output",
    "--stop-after", "--brightness", "--write-only", "--debug",
)  # fmt: skip


def destination(option: Option) -> str:
    return option[0][0].removeprefix("--").replace("-", "_")


#: The destinations of the options that luma's parser has too.
LUMA_NAMES = frozenset(map(destination, LUMA_OPTIONS))


def flags_of(parser: argparse.ArgumentParser) -> dict[str, argparse.Action]:
    return {flag: action for action in parser._actions for flag in action.option_strings}


def add_device_options(parser: argparse.ArgumentParser, only: Collection[str] = ()) -> None:
    """Add the options to a parser of our own. Those left out by ``only`` read as not given."""
    everyday = parser.add_argument_group(EVERYDAY_GROUP)
    advanced = parser.add_argument_group(OTHER_GROUP)
    keep_short_forms(parser)
    taken = flags_of(parser)
    for option in OPTIONS:
        flags, settings = option
        if only and flags[0] not in only:
            parser.set_defaults(**{destination(option): None})
        elif flags[0] not in taken:
            flags = tuple(flag for flag in flags if flag not in taken)
            (everyday if flags[0] in _EVERYDAY else advanced).add_argument(*flags, **settings)


def given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def required(args: argparse.Namespace, name: str, advice: str) -> Any:
    value = getattr(args, name)
    if value is None:
        flag = "--" + name.replace("_", "-")
        raise ArgumentError(f"--interface {args.interface} needs {flag}. {advice}")
    return value
