"""Opens the real bus that the options describe."""

import argparse
import importlib
import sys
from collections.abc import Callable
from typing import Any

from luma.core.interface import serial as luma_serial

from luma_noritake import interface as ours
from luma_noritake.errors import DeviceNotFoundError, Error, UnsupportedError
from luma_noritake.interface import ports
from luma_noritake.interface.opening import advice_to_install
from luma_noritake.models import Model
from luma_noritake.options.table import INTERFACES, given, required
from luma_noritake.registry import find_device

#: The SPI mode for a display that takes data on the falling edge. The clock idles high in it.
_FALLING_EDGE_MODE = 2
#: The package to install for each Python module that luma's interfaces import. For any other
#: missing module, the error names no package, since a guess could be wrong.
_PACKAGES = {"pyftdi": "pyftdi", "spidev": "spidev", "RPi": "RPi.GPIO"}


def open_bus(args: argparse.Namespace, model: Model) -> Any:
    name = args.interface
    if name not in INTERFACES:
        raise UnsupportedError(
            f"--interface {name} cannot drive these modules. Choose from: {', '.join(INTERFACES)}."
        )
    buses = [bus.value for bus in model.buses]
    if name != "noop" and name.rpartition("_")[2] not in buses:
        raise UnsupportedError(
            f"The {model.part_number} has no {name} bus. Use one of its own: {', '.join(buses)}."
        )
    try:
        return _OPENERS[name](args)
    except ImportError as error:
        package = _PACKAGES.get(str(error.name).partition(".")[0])
        advice = advice_to_install(package) if package else f"Install it for {sys.executable}."
        raise UnsupportedError(f"--interface {name} needs a package: {error}. {advice}") from error
    except Error:
        raise
    except Exception as error:  # pyftdi and the GPIO libraries each have errors of their own.
        raise DeviceNotFoundError(f"--interface {name} cannot be opened: {error}") from error


def _gpio_module(args: argparse.Namespace) -> Any:
    """Import the RPi.GPIO-style module that ``--gpio`` names, and set its pin numbering."""
    if args.gpio is None:
        return None
    gpio = importlib.import_module(args.gpio)
    package, _, mode = (getattr(args, "gpio_mode", None) or f"{args.gpio}.BCM").rpartition(".")
    gpio.setmode(getattr(importlib.import_module(package), mode))
    return gpio


def _wiring(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that all of our own interfaces take."""
    return given(
        busy=args.busy,
        busy_high=args.busy_high,
        reset=args.gpio_reset,
        reset_time=args.reset_time,
        irq=args.irq,
        gpio=_gpio_module(args),
        gpio_chip=args.gpio_chip,
        buffered=args.buffered,
        packets=args.packets,
    )


def _uart(args: argparse.Namespace) -> Any:
    port = args.serial_port or required(args, "serial_port", ports.advice())
    settings = given(parity=args.parity, auto_send=args.auto_send, latency=args.latency)
    answers = bool(args.answers and not args.write_only)
    return ours.uart(port, args.baudrate, answers=answers, **settings, **_wiring(args))


def _spi_edge(args: argparse.Namespace) -> str | None:
    """The clock edge from ``--edge``, or else from ``--spi-mode``. None leaves the default.

    SPI modes 1 and 2 both take data on the falling edge, so either is read as that edge.
    """
    return args.edge or ("falling" if args.spi_mode in (1, 2) else None)


def _spi(args: argparse.Namespace) -> Any:
    settings = given(
        port=args.spi_port,
        device=args.spi_device,
        bus_speed_hz=args.spi_bus_speed,
        edge=_spi_edge(args),
        lsb_first=args.lsb_first,
    )
    return ours.spi(**settings, **_wiring(args))


def _i2c(args: argparse.Namespace) -> Any:
    return ours.i2c(**given(port=args.i2c_port, address=args.i2c_address), **_wiring(args))


def _parallel(args: argparse.Namespace) -> Any:
    pins = required(
        args, "parallel_pins", "Give the eight GPIO numbers of the data lines, lowest first."
    )
    enable = required(args, "parallel_enable", "Give the GPIO number wired to Enable or /WR.")
    return ours.parallel(pins, enable, **given(edge=args.edge), **_wiring(args))


def _gpio_cs_spi(args: argparse.Namespace) -> Any:
    mode = _FALLING_EDGE_MODE if _spi_edge(args) == "falling" else args.spi_mode
    return luma_serial.gpio_cs_spi(
        gpio_CS=required(args, "gpio_chip_select", "Give the GPIO number wired to /SS."),
        gpio_DC=None,
        gpio_RST=args.gpio_reset,
        gpio=_gpio_module(args),
        **given(port=args.spi_port, device=args.spi_device, spi_mode=mode),
    )


def _ftdi_spi(args: argparse.Namespace) -> Any:
    if _spi_edge(args) == "falling":
        raise UnsupportedError("ftdi_spi has mode 0 only. Set the module to the rising edge.")
    return luma_serial.ftdi_spi(**given(device=args.ftdi_device, gpio_RST=args.gpio_reset))


def _ftdi_i2c(args: argparse.Namespace) -> Any:
    return luma_serial.ftdi_i2c(
        address=args.i2c_address or find_device(args.display).model.i2c_address,
        **given(device=args.ftdi_device),
    )


_OPENERS: dict[str, Callable[[argparse.Namespace], Any]] = {
    "uart": _uart,
    "spi": _spi,
    "i2c": _i2c,
    "parallel": _parallel,
    "gpio_cs_spi": _gpio_cs_spi,
    "ftdi_spi": _ftdi_spi,
    "ftdi_i2c": _ftdi_i2c,
    "noop": lambda args: luma_serial.noop(),
}
