"""List the models with their sizes, buses, voltage levels and features."""

import argparse

from rich import box
from rich.console import Console
from rich.table import Table

from luma_noritake import registry
from luma_noritake.models import Model

_FEATURES = {
    "window": "windows",
    "keypad": "keys",
    "macros": "macros",
    "icons": "icons",
    "negative": "multi-drop",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(args: argparse.Namespace) -> int:
    table = Table(
        "Display",
        "Pixels",
        "Buses",
        "Levels",
        "Features",
        box=box.SIMPLE_HEAD,
        pad_edge=False,
        leading=1,
    )
    for column in table.columns[:2]:
        column.no_wrap = True
    for name, kind in registry.devices().items():
        model = kind.model
        table.add_row(
            f"[bold]{name}[/]\n{model.part_number}",
            f"{model.width}x{model.height}",
            ", ".join(bus.value for bus in model.buses),
            _levels(model),
            ", ".join(feature for call, feature in _FEATURES.items() if hasattr(kind, call)),
        )
    console = Console(highlight=False)
    console.print(table)
    console.print("[bold]No output of any module may go straight to a Raspberry Pi pin.[/]")
    return 0


def _levels(model: Model) -> str:
    uart = "RS-232" if model.rs232 else "5 V logic"
    return f"UART: {uart}\nsupply: {model.supply_volts} V\ninput high: {model.logic_high_volts:g} V"
