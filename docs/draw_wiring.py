"""Writes the wiring diagrams and the pages' pin tables from luma_noritake/models/pins.py.

Run it with schemdraw installed: python docs/draw_wiring.py
"""

import hashlib
import re
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from luma_noritake.keymap import DEFAULT_KEYMAP, MATRIX_CODES
from luma_noritake.models import for_part, pins

DOCS = Path(__file__).parent
IMAGES = DOCS / "images" / "wiring"


class Box(NamedTuple):
    titles: tuple[str, ...]
    #: Each signal's pin number, or None where they differ from one product to the next.
    pins: dict[str, int | None]


class Wire(NamedTuple):
    host: str
    module: str
    to_host: bool = False
    optional: bool = False


class Link(NamedTuple):
    host: Box
    module: Box
    wires: tuple[Wire, ...]
    #: Two of the module's pins that are wired to each other.
    joined: tuple[str, ...]
    volts: float
    amperes: float
    notes: tuple[str, ...]
    shows_pin_one: bool


class Keypad(NamedTuple):
    module: Box
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    names: tuple[str, ...]
    notes: tuple[str, ...]


def module_box(part, use):
    model = for_part(part)
    (connector,) = (each for each in pins.connectors(model) if use in each.uses)
    signals = connector.signals(use)
    titles = part, connector.name, pins.level(connector, model.supply_volts)
    # A signal that is on two pins is drawn at the first.
    return Box(titles, {name: signals.index(name) + 1 for name in signals})


def link(host, part, use, wires, amperes, *notes, shows_pin_one=False):
    """``amperes`` covers the surge at power-up, which is twice the usual current."""
    model, module = for_part(part), module_box(part, use)
    joined = ("MB", "HB") if "HB" in module.pins else ()
    optional = "Dashed wires are optional. " if any(wire.optional for wire in wires) else ""
    notes += (f"{optional}Leave other pins open. Pins are not drawn in board order.",)
    if not shows_pin_one:
        notes += (pins.pin_one(model),)
    return Link(host, module, wires, joined, model.supply_volts, amperes, notes, shows_pin_one)


LOGIC_ADAPTER = Box(
    ("USB adapter", "5 V logic", "never RS-232"), dict.fromkeys(("TX", "RX", "CTS", "GND"))
)
RS232_ADAPTER = Box(
    ("USB adapter", "DE-9 plug", "RS-232"), {"RX": 2, "TX": 3, "DTR": 4, "GND": 5, "CTS": 8}
)
PI = Box(
    ("Raspberry Pi", "header pins", "3.3 V logic"),
    {
        "3.3 V": 1,
        "GND": 6,
        "GPIO 14, TX": 8,
        "GPIO 15, RX": 10,
        "GPIO 10, MOSI": 19,
        "GPIO 9, MISO": 21,
        "GPIO 11, SCLK": 23,
        "GPIO 8, CE0": 24,
    },
)
UART = Wire("TX", "RXD"), Wire("RX", "TXD", to_host=True, optional=True)
REPLIES = "Wire {}, which carries replies and keys, or add --write-only."

DIAGRAMS = {
    "usb-k610": link(LOGIC_ADAPTER, "GU128x64D-K610A8", "UART", UART, 1, REPLIES.format("TXD")),
    "usb-rs232": link(
        RS232_ADAPTER,
        "GU240x64D-K612A8",
        "UART",
        UART,
        1.5,
        "Do not wire any other K612 part like this. Each has other pins.",
        REPLIES.format("TXD"),
    ),
    "usb-gu128x18f": link(
        RS232_ADAPTER, "GU128x18F-K612A4", "UART", UART, 1, REPLIES.format("TXD")
    ),
    "usb-gw128x32c": link(
        LOGIC_ADAPTER,
        "GW128x32C-K610A",
        "UART",
        (Wire("TX", "RX"), Wire("RX", "TX", to_host=True, optional=True)),
        1,
        "The module needs 3.7 V for a high. Many adapters with a 5 V pin send only 3.3 V, so "
        "measure the adapter's TX at rest.",
        "With the module's TX wired, the driver can check the module.",
    ),
    "usb-gu96x8m": link(
        RS232_ADAPTER,
        "GU96x8M-K612C5",
        "UART",
        (Wire("TX", "RXD"),),
        0.5,
        "The sign's pin 3 passes 12 V on. Never ground it, or wire it to the adapter.",
    ),
    "usb-gu7003": link(
        LOGIC_ADAPTER,
        "GU140X16J-7003",
        "UART",
        (Wire("TX", "SIN"), Wire("CTS", "SBUSY", to_host=True, optional=True)),
        1.5,
        "SIN needs 4 V for a high. Many adapters with a 5 V pin send 3.3 V: measure TX at rest.",
        "With SBUSY wired, give --busy cts.",
        shows_pin_one=True,
    ),
    "usb-gu3900b": link(
        RS232_ADAPTER,
        "GU256X64D-3900B",
        "UART",
        (*UART, Wire("DTR", "DSR"), Wire("CTS", "DTR", to_host=True, optional=True)),
        2.5,
        "These pins are from owners' notes, so check your part's specification first.",
        "Without DSR the module holds back its replies, and too many of them stop it.",
        "With the module's DTR wired, give --busy cts.",
    ),
    "pi-uart": link(
        PI,
        "GU128x64D-K610A8",
        "UART",
        (Wire("GPIO 14, TX", "RXD"), Wire("GPIO 15, RX", "TXD", to_host=True, optional=True)),
        1,
        "An RS-232 part has other pins, and needs a MAX3232 on 3.3 V in place of the shifter.",
    ),
    "pi-spi": link(
        PI,
        "GU128x64D-K610A8",
        "SPI",
        (
            Wire("GPIO 11, SCLK", "SCK"),
            Wire("GPIO 10, MOSI", "SIN"),
            Wire("GPIO 8, CE0", "/SS"),
            Wire("GPIO 9, MISO", "SOUT", to_host=True, optional=True),
        ),
        1,
        "On a GU144x40D-K610A4 or a GU240x64D-K612A8, leave pins 9 and 10 open.",
        REPLIES.format("SOUT"),
    ),
    "keypad": Keypad(
        module_box("GU128x64D-K610A8", "Parallel or keys"),
        ("PA0", "PA1", "PA2", "PA3"),
        ("PA4", "PA5", "PA6", "PA7"),
        tuple(DEFAULT_KEYMAP[code] for code in MATRIX_CODES),
        (
            "Wires touch only at a dot. The keys have the names of the default keymap.",
            "A GU128x18F has other pins, and no ENABLE.",
            pins.pin_one(for_part("GU128x64D-K610A8")),
        ),
    ),
}


def stamped(diagram, svg):
    """Ends the SVG with a digest of it and of what it was drawn from, but not of the library."""
    sources = repr(diagram) + (DOCS / "schematics.py").read_text("utf-8") + svg
    return f"{svg}\n<!-- docs/draw_wiring.py {hashlib.sha256(sources.encode()).hexdigest()} -->\n"


def draw(diagram):
    import schematics

    return (schematics.draw_link if isinstance(diagram, Link) else schematics.draw_keypad)(diagram)


def listed(words):
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def pin_table(connector, supply):
    """A row for each pin, so that it fits a phone. Neighbours such as D0 to D7 share a row."""

    def kind(pin):
        return [re.sub(r"(?<=[APD])\d$", "", signal) for signal in pin[1]]

    def span(first, last):
        return str(first) if first == last else f"{first} to {last}"

    names = {"VCC": supply, pins.OPEN: "open"}
    numbered = enumerate(zip(*map(connector.signals, connector.uses), strict=True), 1)
    table = [["Pin", *connector.uses]]
    for _, run in groupby(numbered, kind):
        neighbours = list(run)
        (first, starts), (last, ends) = neighbours[0], neighbours[-1]
        table.append([span(first, last), *(names.get(s, s) for s in map(span, starts, ends))])
    head, *rows = ("| " + " | ".join(row) + " |" for row in table)
    return "\n".join([head, "|---" * len(table[0]) + "|", *rows])


def pin_tables(connectors):
    passages = []
    for connector in connectors:
        if connector.confirmed:
            title = f"{connector.name} of the {listed(connector.confirmed)}"
            volts, origin = for_part(connector.confirmed[0]).supply_volts, ""
        else:
            title, volts = connector.name, 5
            origin = "These pins come from owners' notes, so check your part's specification."
        caption = f"**{title}**, {pins.level(connector, volts)}. {origin}{connector.note}"
        passages += [caption.strip(), pin_table(connector, f"**{volts:g} V**")]
    return "\n\n".join(passages)


def with_pin_tables(page):
    """Fills each passage between ``<!-- pins.NAME ... -->`` and ``<!-- end of pins -->``."""
    return re.sub(
        r"(<!-- pins\.(\w+)[^>]*-->).*?(<!-- end of pins -->)",
        lambda match: f"{match[1]}\n\n{pin_tables(getattr(pins, match[2]))}\n\n{match[3]}",
        page,
        flags=re.S,
    )


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    for name, diagram in DIAGRAMS.items():
        (IMAGES / f"{name}.svg").write_text(stamped(diagram, draw(diagram)), "utf-8")
    for path in DOCS.glob("*.md"):
        old = path.read_text("utf-8")
        if (new := with_pin_tables(old)) != old:
            path.write_text(new, "utf-8")
