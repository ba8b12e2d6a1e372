"""Find a module's serial settings, show a test card, and print a config file.

The report goes to standard error and the config file to standard output:

  luma-noritake doctor --display gu128x64d --serial-port /dev/ttyUSB0 > vfd.conf
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout

from PIL import Image, ImageDraw

from luma_noritake.device import Device, GuDevice
from luma_noritake.errors import DeviceNotFoundError, UnsupportedError
from luma_noritake.interface.base import check_serial_format
from luma_noritake.link.survey import reply_to_survey
from luma_noritake.models import Model, Parity
from luma_noritake.options import factory, table
from luma_noritake.protocol.gu import CHECKSUM_TAG

_CARD = """
The glass should show a frame around a wedge, a zip, a chequerboard and "OK".
  frame cut or too small     another model than --display says
  wedge not at the top left  --rotate, or the SPI data order
  picture breaks at the zip  the module is in hex mode: it lost power
  chequerboard sheared       bytes are lost: try --latency 0.002 or a lower rate
  no OK, or stray letters    rate, parity, voltage level, or --no-area-write
  nothing at all             power, wiring, or the bus set in the module's menu
docs/troubleshooting.md has the cures."""
_NOT_STORED = ("config", "output", "debug", "stop_after")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    table.add_device_options(parser)


def run(args: argparse.Namespace) -> int:
    model = factory.device_class(args).model
    factory.require_one_module(args)
    args.display = args.display or model.name
    if factory.interface_name(args) == "uart" and model.answers:
        _find_format(args, model)
    # The simulator's picture belongs with the report.
    with redirect_stdout(sys.stderr), factory.open_device(args, persist=True) as device:
        print(f"{model.part_number} on {args.interface}: {_answer(device)}")
        if isinstance(device, GuDevice):
            print(f"Graphic area write: {_area_write(device, args)}")
        draw_test_card(device)
        if device.answers:
            print(f"The test card arrived {'intact' if device.check() else 'damaged'}.")
        print(_CARD)
    print(f"# {model.part_number}. Use this file with --config.")
    print(*_config_lines(args), sep="\n")
    return 0


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _answer(device: Device) -> str:
    if device.answers:
        return "it answers."
    return "no answer, so the link is write-only." if device.model.answers else "it never answers."


def _area_write(device: GuDevice, args: argparse.Namespace) -> str:
    if args.area_write is not None:
        return f"{'on' if args.area_write else 'off'}, as you asked."
    if device.model.area_write_assured:
        return "works, as on every module of this model."
    if device.area_write:
        return "works."
    cause = "the firmware is older than 3" if device.answers else "it cannot be probed"
    return f"not used, since {cause}. Frames go by graphic write."


def _formats(args: argparse.Namespace, model: Model) -> Iterator[tuple[int, Parity, bool]]:
    """The likeliest first: the user's guess, the factory's, then the quickest to try."""
    first = args.baudrate or model.default_baudrate, Parity[(args.parity or "none").upper()]
    check_serial_format(model, *first)
    rates = sorted(model.baudrates, key=lambda rate: (rate != model.default_baudrate, -rate))
    formats = dict.fromkeys(
        [first, *((rate, parity) for parity in model.parities for rate in rates)]
    )
    modes = (bool(args.packets), not args.packets) if model.optional_buffer else (False,)
    return ((rate, parity, packets) for packets in modes for rate, parity in formats)


def _find_format(args: argparse.Namespace, model: Model) -> None:
    for rate, parity, packets in _formats(args, model):
        described = f"{rate} baud, parity {parity.name.lower()}{', packet mode' * packets}"
        found = {"baudrate": rate, "parity": parity.name.lower(), "packets": packets or None}
        trial = argparse.Namespace(**vars(args) | found | {"buffered": None, "busy": None})
        interface = factory.open_interface(trial)
        try:
            interface.attach(model)
            reply = reply_to_survey(interface, model, packets)
        except UnsupportedError as error:
            _say(f"{described}: {error}")
            continue
        finally:
            interface.cleanup()
        _say(f"{described}: {'the module answers' if reply else 'no answer'}")
        if reply:
            tagged = reply[-2:-1] == bytes((CHECKSUM_TAG,)) and model.optional_buffer
            vars(args).update(found, buffered=True if tagged and not packets else None)
            return
    if args.baudrate is None:
        # A picture at the wrong rate is noise, and noise can write EEPROM.
        raise DeviceNotFoundError(
            f"Nothing answers on {args.serial_port}. Check the power, that TX and RX are crossed, "
            "the voltage level, and that HB is joined to MB. If the module's TXD is not wired, "
            f"give its rate to see the test card: --baudrate {model.default_baudrate}"
        )


def draw_test_card(device: Device) -> None:
    """Four panels in a frame. Each goes wrong for a reason of its own."""
    width, height = device.size
    card = Image.new("1", device.size)
    draw, panel = ImageDraw.Draw(card), (width - 4) // 4
    side = min(panel - 3, height - 5)
    if height > 8:
        draw.rectangle(device.bounding_box, outline=1)
    else:
        # One line of text leaves no room for a frame above and below it.
        draw.rectangle((0, 0, 3 * panel, height - 1), outline=1)
        draw.line((width - 1, 0, width - 1, height - 1), fill=1)
    draw.polygon(
        [(2, 2), (2 + 2 * side if 2 * side < panel else 2 + side, 2), (2, 2 + side)], fill=1
    )
    for y in range(1, height - 1):
        for x in range(panel - 3):
            # The zip's columns are the bytes 60H and 06H.
            card.putpixel((2 + panel + x, y), y % 8 in ((1, 2), (5, 6))[x // 2 % 2])
            card.putpixel((2 + 2 * panel + x, y), 1 < y < height - 2 and (x + y) % 2)
    device.display(card)
    font = "10x14" if height >= 24 and panel >= 24 else "5x7"
    text_width, text_height = device.measure("OK", font)
    device.text(
        (2 + 3 * panel + (panel - text_width) // 2, (height - text_height + 1) // 2), "OK", font
    )


def _config_lines(args: argparse.Namespace) -> Iterator[str]:
    for option in table.OPTIONS:
        flag, name = option[0][0], table.destination(option)
        value = getattr(args, name)
        if value is None or name in _NOT_STORED:
            continue
        if isinstance(value, bool):
            yield flag if value else flag.replace("--", "--no-", 1)
        elif isinstance(value, list):
            yield f"{flag}={','.join(map(str, value[0] if name == 'address' else value))}"
        else:
            yield f"{flag}={value}"
