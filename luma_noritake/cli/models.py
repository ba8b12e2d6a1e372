"""List the models with their sizes, buses, voltages and features, or one part with its pins."""

import argparse
from itertools import groupby

from rich import box
from rich.console import Console
from rich.table import Table

from luma_noritake import registry
from luma_noritake.device import Device
from luma_noritake.models import Bus, Model, pins
from luma_noritake.models.button import button_advice, steps_to_uart
from luma_noritake.models.levels import uart_level
from luma_noritake.models.parts import KNOWN, known_parts, parts_with_glass, tidied

#: The feature to list for each attribute that a device class may have.
_FEATURES = {
    "window": "windows",
    "keypad": "keys",
    "macros": "macros",
    "icons": "icons",
    "effect": "multi-drop",
    "blink": "blink",
}
_WARNING = "No 5 V or RS-232 output may go straight to a Raspberry Pi pin."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "part",
        nargs="?",
        metavar="PART",
        help="the part number on the display's label, such as GU140X32F-7003",
    )


def run(args: argparse.Namespace) -> int:
    console = Console(highlight=False)
    if args.part is None:
        console.print(_named_models())
        console.print(
            "[bold]Each level holds only for the whole part number beside it.[/] Other parts with "
            "the same glass differ."
        )
        for series in KNOWN:
            console.print(_other_parts(series))
        console.print(
            "A part marked * rests on its own datasheet, and the others are inferred. Any other "
            "number of these series works too: `luma-noritake models PART` gives its levels."
        )
    else:
        _describe(args.part, console)
    console.print(f"[bold]{_WARNING}[/]")
    return 0


def _table(*headings: str, leading: int = 0) -> Table:
    table = Table(*headings, box=box.SIMPLE_HEAD, pad_edge=False, leading=leading)
    table.columns[0].no_wrap = True
    return table


def _named_models() -> Table:
    table = _table("Display", "Pixels", "Buses", "Levels", "Features", leading=1)
    for name, kind in registry.devices().items():
        model = kind.model
        table.add_row(
            f"[bold]{name}[/]\n{model.part_number}\n{_source(model)}",
            f"{model.width}x{model.height}",
            _buses(model),
            "\n".join(f"{what}: {level}" for what, level in _levels(model).items()),
            _features(kind),
        )
    return table


def _other_parts(series: str) -> Table:
    table = _table(series, "Suffixes")
    by_glass = groupby(known_parts(series), lambda model: model.part_number.partition("-")[0])
    for glass, parts in by_glass:
        suffixes = (part.part_number[len(glass) :] + "*" * part.own_datasheet for part in parts)
        table.add_row(glass, " ".join(suffixes))
    return table


def _describe(name: str, console: Console) -> None:
    """Print one part. Its pins are printed only if ``name`` includes the part number's suffix."""
    kind = registry.find_device(name)
    number = kind.model.part_number
    suffix = number.partition("-")[2]
    if tidied(name).replace("-", "").endswith(tidied(suffix).replace("-", "")):
        console.print(_one_part(name, kind))
        _print_pins(kind.model, console)
        return
    console.print(
        f"[bold]{name.strip()} is half a part number, and means the {number}.[/] Other parts with "
        "this glass differ in their voltage levels and commands, so read the rest of the label."
    )
    console.print(_one_part(name, kind, f", only if the label ends in -{suffix}"))
    if others := [model for model in parts_with_glass(name) if model is not kind.model]:
        table = _table("Others with this glass", "UART")
        for model in others:
            table.add_row(model.part_number, uart_level(model))
        console.print(table)
    console.print("Give the whole number to see the pins.")


def _print_pins(model: Model, console: Console) -> None:
    connectors = pins.connectors(model)
    if not connectors:
        console.print("No source here gives this part's pins, so take them from its datasheet.")
        return
    names = {"VCC": f"VCC, {model.supply_volts:g} V", pins.OPEN: "leave open"}
    for connector in connectors:
        level = pins.level(connector, model.supply_volts)
        console.print(f"[bold]{connector.name}, {level}.[/] {pins.source(connector, model)}")
        if connector.note:
            console.print(connector.note)
        table = _table("Pin", *connector.uses)
        for number, row in enumerate(zip(*map(connector.signals, connector.uses), strict=True), 1):
            table.add_row(str(number), *(names.get(signal, signal) for signal in row))
        console.print(table)
    console.print(pins.pin_one(model))


def _one_part(name: str, kind: type[Device], condition: str = "") -> Table:
    model = kind.model
    table = _table(model.part_number, f"--display {registry.canonical_name(name)}")
    table.add_row("pixels", f"{model.width}x{model.height}")
    for what, level in _levels(model).items():
        table.add_row(what, f"[bold]{level}[/]{condition}")
    table.add_row("buses", _buses(model))
    if advice := button_advice(model):
        table.add_row("as shipped", f"[bold]{advice}[/]")
        table.add_row("to use the UART", steps_to_uart(model))
    table.add_row("baud rate", f"{model.default_baudrate} as shipped")
    table.add_row("fonts", ", ".join(font.name for font in model.fonts))
    table.add_row("features", _features(kind))
    table.add_row("source", _source(model))
    return table


def _source(model: Model) -> str:
    return "own datasheet" if model.own_datasheet else "inferred"


def _buses(model: Model) -> str:
    notes = {Bus.SPI: " (synchronous serial)" * model.spi_lsb_first}
    return ", ".join(bus.value + notes.get(bus, "") for bus in model.buses)


def _features(kind: type[Device]) -> str:
    return ", ".join(feature for call, feature in _FEATURES.items() if hasattr(kind, call))


def _levels(model: Model) -> dict[str, str]:
    return {
        "UART": uart_level(model),
        "supply": f"{model.supply_volts:g} V",
        "input high": f"{model.logic_high_volts:g} V",
    }
