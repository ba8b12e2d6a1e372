"""The pins are the datasheets', and the manual's tables and diagrams are current."""

import importlib
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from luma_noritake.cli import main
from luma_noritake.models import for_part, k6xx, pins
from luma_noritake.models.parts import KNOWN, known_parts

DOCS = Path(__file__).parent.parent / "docs"
REDRAW = "Run python docs/draw_wiring.py"
SVG = "{http://www.w3.org/2000/svg}"

#: From the datasheets: the module's pin for each of the host's, for the supply and for HB and MB.
WIRES = {
    "usb-k610": ({"TX": 3, "RX": 7, "GND": 5}, 1, {9, 10}),
    "usb-rs232": ({"TX": 2, "RX": 4, "GND": 3}, 1, {5, 6}),
    "usb-gu128x18f": ({"TX": 5, "RX": 3, "GND": 4}, 6, {1, 2}),
    "usb-gw128x32c": ({"TX": 3, "RX": 7, "GND": 5}, 1, {9, 10}),
    "usb-gu96x8m": ({"TX": 2, "GND": 6}, 1, set()),
    "usb-gu7003": ({"TX": 2, "CTS": 4, "GND": 3}, 1, set()),
    "usb-gu3900b": ({"TX": 1, "CTS": 2, "DTR": 3, "RX": 4, "GND": 7}, 6, set()),
    "pi-uart": ({"GPIO 14": 3, "GPIO 15": 7, "GND": 5}, 1, {9, 10}),
    "pi-spi": ({"GPIO 11": 2, "GPIO 8": 3, "GPIO 10": 4, "GPIO 9": 6, "GND": 5}, 1, {9, 10}),
}
#: From the datasheets: the supply's pins and the ground's on each connector, in the table's order.
POWER = {
    "GU128x64D-K610A8": [([1], [5]), ([], [1])],
    "GU144x40D-K610A4": [([1], [5]), ([], [1])],
    "GU240x64D-K612A8": [([1], [5]), ([], [1]), ([1], [3])],
    "GU128x18F-K612A4": [([6], [4]), ([8], [1, 7])],
    "GW128x32C-K610A": [([1], [5])],
    "GU96x8M-K612C5": [([1], [6])],  # Pin 3 is a 12 V output, to be left open.
    "GU140X16J-7003": [([1], [3])],
    "GU140X32F-7003B": [([1], [3])],
    "GU140X32F-7000": [([1], [3]), ([2], [1])],
    "GU256X64D-3900B": [([6], [7]), ([15, 16], [9, 11, 13, 14])],
}
PARTS = [*k6xx.NAMED, *(model for series in KNOWN for model in known_parts(series))]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(DOCS)
    return importlib.import_module("draw_wiring")


@pytest.fixture
def described(capsys, monkeypatch):
    def describe(part):
        monkeypatch.setenv("COLUMNS", "200")
        assert main(["models", part]) == 0
        return re.sub(" +", " ", capsys.readouterr().out)

    return describe


@pytest.mark.parametrize("part", POWER)
def test_the_supply_and_the_ground_are_where_the_datasheet_has_them(part):
    (model,) = (each for each in PARTS if each.part_number == part)
    for connector, expected in zip(pins.connectors(model), POWER[part], strict=True):
        for signals in map(connector.signals, connector.uses):
            found = ([n for n, s in enumerate(signals, 1) if s == name] for name in ("VCC", "GND"))
            assert tuple(found) == expected


def test_the_table_agrees_with_each_parts_record():
    for model in PARTS:
        connectors = pins.connectors(model)
        confirmed = any(model.part_number in each.confirmed for each in connectors)
        assert confirmed == model.own_datasheet, model.part_number
        if connectors:
            assert model.level_known
            assert [each.rs232 for each in connectors if "UART" in each.uses] == [model.rs232]
            uses = " ".join(use for each in connectors for use in each.uses)
            uses = uses.replace("Synchronous", "SPI").lower()
            served = {bus for bus in ("uart", "spi", "i2c", "parallel") if bus in uses}
            assert served == {bus.value for bus in model.buses}, model.part_number


def test_models_gives_a_parts_pins(described):
    text = described("GU128x18F-K612A4")
    assert "CON1, RS-232. From this part's datasheet." in text
    assert " 6 VCC, 5 V" in text
    assert " 10 leave open" in text
    assert "No source here shows where pin 1 is" in text
    assert " 1 VCC, 12 V" in described("GU96x8M-K612C5")
    assert "pin 1 is at the left" in described("GU140X16J-7003")


@pytest.mark.parametrize("part", ["GU140X32F-7032", "GU160x32D-K610A8", "256x64-3900b"])
def test_a_siblings_pins_are_not_given_as_certain(part, described):
    text = described(part)
    assert "Not confirmed for this part" in text
    assert "this part's datasheet" not in text
    assert "Seen from the front" not in text
    assert ("VCC, 3.3 V" in text) == ("VCC, 5 V" not in text) == part.endswith("7032")


@pytest.mark.parametrize(
    "part",
    ["gu128x64d", "GU128x64D-K612A8", "GU126x32F-K612A4", "GU126x32F-K611A4", "GU140X32F-D903S"],
)
def test_no_pins_are_given_for_half_a_number_or_without_a_source(part, described):
    text = described(part)
    assert "VCC" not in text
    assert "pins" in text


@pytest.mark.parametrize("name", WIRES)
def test_each_wire_goes_to_the_datasheets_pin(name, script):
    diagram = script.DIAGRAMS[name]
    numbers = diagram.module.pins
    wires = {wire.host.partition(",")[0]: numbers[wire.module] for wire in diagram.wires}
    joined = {numbers[signal] for signal in diagram.joined}
    assert ({**wires, "GND": numbers["GND"]}, numbers["VCC"], joined) == WIRES[name]
    for wire in diagram.wires:
        assert wire.to_host == (wire.module in ("TX", "TXD", "SOUT", "SBUSY", "DTR"))


def test_the_pis_header_is_numbered_as_in_gpiozero(script):
    from gpiozero.pins.pi import PiBoardInfo

    header = PiBoardInfo.from_revision(0xC03111).headers["J8"]
    for name, number in script.PI.pins.items():
        expected = name.partition(",")[0].replace("3.3 V", "3V3").replace(" ", "")
        assert header.pins[number].name == expected


def test_the_pages_pin_tables_are_current(script):
    pages = [path.read_text("utf-8") for path in DOCS.glob("*.md")]
    assert all(script.with_pin_tables(page) == page for page in pages), REDRAW
    for series in pins.K6XX, pins.GU7000, pins.GU3000:
        assert sum(script.pin_tables(series) in page for page in pages) == 1


def test_the_diagrams_are_current_and_their_words_are_text(script):
    def words(svg):
        return sorted("".join(e.itertext()) for e in ElementTree.fromstring(svg).iter(f"{SVG}text"))

    assert {path.stem for path in script.IMAGES.iterdir()} == set(script.DIAGRAMS)
    for name, diagram in script.DIAGRAMS.items():
        kept = (script.IMAGES / f"{name}.svg").read_text("utf-8")
        assert kept == script.stamped(diagram, kept.rpartition("\n<!--")[0]), REDRAW
        assert words(script.draw(diagram)) == words(kept)
        part = diagram.module.titles[0]
        assert for_part(part).part_number == part
        assert any(line.endswith(f" the {part}") for line in words(kept))
