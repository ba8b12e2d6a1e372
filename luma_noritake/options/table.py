"""The options that choose a display and its bus.

Each option is None unless the user gave it. A value in parentheses in a help text is the default.
"""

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

#: An option's flags, and its keywords for ``add_argument``.
Option = tuple[tuple[str, ...], dict[str, Any]]


def display_name(others: Collection[str] = ()) -> Callable[[str], str]:
    """An argparse type that accepts our displays in any spelling, and ``others`` unchanged."""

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
            # argparse would replace the message of a ValueError with its own.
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
    """A GPIO number, or the name of a serial port's input such as cts."""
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
    """An option that also has a ``--no-`` form."""
    return _option(flag, help=help, action=argparse.BooleanOptionalAction)


#: The options that luma's parser has too, though with defaults that suit an OLED.
LUMA_OPTIONS = (
    _option("--display", "-d", type=display_name(), metavar="NAME",
            help=f"the display's model or part number ({DEFAULT_DISPLAY} in the simulator)"),
    _option("--interface", "-i", type=str.lower, choices=INTERFACES, metavar="BUS",
            help=f"how the display is connected: {', '.join(INTERFACES)} (simulated)"),
    _option("--rotate", "-r", type=int, choices=range(4),
            help="rotate the picture clockwise by this many quarter turns"),
    _option("--config", "-f", metavar="FILE", help="read options from a file, one per line"),
    _option("--spi-port", type=int, metavar="N", help="the N of /dev/spidevN.M (0)"),
    _option("--spi-device", type=int, metavar="M", help="the M of /dev/spidevN.M (0)"),
    _option("--spi-bus-speed", type=int, metavar="HZ", help="the SPI clock speed (100000)"),
    _option("--spi-mode", type=int, choices=range(4),
            help="0 if the display takes data on the rising edge, 1 or 2 if on the falling edge"),
    _option("--i2c-port", type=int, metavar="N", help="the N of /dev/i2c-N (1)"),
    _option("--i2c-address", metavar="ADDRESS", help="the I2C address (the model's usual one)"),
    _option("--ftdi-device", metavar="URL", help="the pyftdi URL of an FTDI adapter"),
    _option("--gpio", metavar="MODULE", help="an RPi.GPIO-style module to use in place of gpiod"),
    _option("--gpio-reset", type=int, metavar="GPIO", help="the GPIO pin wired to /RES"),
    _option("--gpio-chip-select", type=int, metavar="GPIO", help="for gpio_cs_spi, the pin on /SS"),
    _flag("--debug", "log the name of every command that is sent to the display"),
)  # fmt: skip

#: The options that luma's parser lacks.
OUR_OPTIONS = (
    _option("--serial-port", metavar="PORT",
            help="such as /dev/ttyUSB0, COM3 or a pyserial URL; implies --interface uart"),
    _option("--baudrate", type=int, metavar="RATE",
            help="the baud rate that the display is set to (its factory setting)"),
    _option("--parity", type=str.lower, choices=("none", "even", "odd"),
            help="the parity that the display is set to"),
    _option("--output", metavar="FILE", help="record the simulator as a .gif, or as a still .png"),
    _option("--keymap", metavar="FILE", help="a file of key names, as written by `keys --learn`"),
    _option("--address", type=_rows, metavar="N",
            help="a gu96x8m's address; 1,2 is a row of signs and 1,2/3,4 a grid"),
    _switch("--buffered", "say whether the display's 256-byte buffer is on"),
    _switch("--packets", "say whether the display's packet mode is on"),
    _switch("--auto-send", "say whether the display sends key presses without being asked"),
    _option("--latency", type=seconds, metavar="SECONDS",
            help="time to add to each pause, for a serial port that delays some writes"),
    _option("--edge", type=str.lower, choices=("rising", "falling"),
            help="the edge of SCK or of Enable on which the display takes data"),
    _flag("--lsb-first", "use this if the display's SPI data order is set to D0-D7"),
    _option("--parallel-pins", type=_numbers, metavar="GPIOS",
            help="the eight GPIO pins wired to the data lines, D0 first"),
    _option("--parallel-enable", type=int, metavar="GPIO", help="the pin wired to Enable or /WR"),
    _option("--busy", type=_line, metavar="LINE",
            help="what the display's busy line is wired to: a GPIO number, cts, dsr, cd or ri"),
    _switch("--busy-high", "say whether the busy line is high while the display is busy"),
    _option("--reset-time", type=seconds, metavar="SECONDS", help="the wait after a pulse on /RES"),
    _option("--irq", type=int, metavar="GPIO", help="the GPIO pin wired to /IRQ"),
    _option("--gpio-chip", metavar="CHIP", help="the GPIO chip to use, by number, path or label"),
    _switch("--background", "send frames in the background, and skip those that come too fast"),
    _switch("--verify", "check now and then that the display has received everything (on)"),
    _switch("--area-write", "say whether the firmware has graphic area write; firmware without it "
            "would run pictures as commands (detected)"),
    _switch("--persist", "leave the picture on the display at exit"),
    _option("--repaint-every", type=seconds, metavar="SECONDS",
            help="resend the picture this often, to repair faults that the display cannot report "
                 "(20 in long-running commands)"),
    _option("--stop-after", type=seconds, metavar="SECONDS",
            help="stop after this time, as if by Ctrl-C"),
    _option("--share", metavar="SOCKET",
            help="a Unix socket through which `text` and `show` can put a notice on a display "
                 "that another program is using"),
    _flag("--write-only", "the display's replies are not wired, so do not warn when none come"),
    _flag("--answers", "ask a 3900B for replies; use this only if `doctor` finds them wired"),
    _flag("--plain", "draw with the simplest commands only; try this if the picture is wrong"),
    _flag("--bitmaps", "send text and shapes as bitmaps, instead of having the display draw them"),
    _flag("--bottom-origin", "use this if a gw128x32c draws pictures seven rows too high"),
    _option("--slowdown", type=float, metavar="FACTOR",
            help="send this many times more slowly (1)"),
    _option("--trace", metavar="FILE", help="record every byte sent and received, with its time"),
    _option("--dither", type=str.lower, choices=[way.name.lower() for way in Dither],
            metavar="WAY", help="how greys become dots: %(choices)s"),
    _option("--frame-size", type=_size, metavar="WxH", help="the size that a program draws at"),
    _option("--frame-mode", type=str.upper, metavar="MODE",
            help="the Pillow mode that a program draws in: 1, RGB or RGBA"),
    _option("--fit", type=str.lower, choices=[way.value for way in Fit], metavar="WAY",
            help="how to show a frame that is taller than the display: %(choices)s"),
    _flag("--enlarge", "enlarge a frame that is smaller than the display, by a whole factor"),
    _flag("--crop", "crop a frame that is larger than the display, instead of shrinking it"),
    _option("--fallback-font", metavar="FILE",
            help="a font file for characters that the display's built-in fonts lack"),
    _option("--brightness", type=_percent, metavar="PERCENT",
            help="fix the brightness, whatever a program or LCDd sets; 0 is the dimmest, not off"),
    _flag("--negative", "swap lit and dark on the whole display"),
    _option("--orbit", type=seconds, metavar="SECONDS",
            help="move the picture by a pixel this often, to reduce burn-in"),
)  # fmt: skip

OPTIONS = (*LUMA_OPTIONS, *OUR_OPTIONS)

#: The options that ``--help`` explains. The others are left to ``--help-all``.
_EVERYDAY = (
    "--display", "--interface", "--rotate", "--config", "--serial-port", "--baudrate", "--output",
    "--stop-after", "--brightness", "--write-only", "--debug",
)  # fmt: skip


def destination(option: Option) -> str:
    """The option's name in a parsed namespace, such as ``serial_port``."""
    return option[0][0].removeprefix("--").replace("-", "_")


#: The destinations of the options that luma's parser has too.
LUMA_NAMES = frozenset(map(destination, LUMA_OPTIONS))


def flags_of(parser: argparse.ArgumentParser) -> dict[str, argparse.Action]:
    return {flag: action for action in parser._actions for flag in action.option_strings}


def add_device_options(parser: argparse.ArgumentParser, only: Collection[str] = ()) -> None:
    """Add the display options to a parser, except for flags that it has already.

    :param only: If given, add just these flags. The other options then read as None.
    """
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
    """Return the options that are not None."""
    return {name: value for name, value in options.items() if value is not None}


def required(args: argparse.Namespace, name: str, advice: str) -> Any:
    """Return an option that the chosen interface needs, or raise an error with the advice."""
    value = getattr(args, name)
    if value is None:
        flag = "--" + name.replace("_", "-")
        raise ArgumentError(f"--interface {args.interface} needs {flag}. {advice}")
    return value
