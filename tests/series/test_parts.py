"""A part number gives the right class, or a refusal that says what the module is."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from luma_noritake import device, models
from luma_noritake.cli import main
from luma_noritake.errors import ArgumentError
from luma_noritake.models import Bus
from luma_noritake.models.parts import KNOWN, known_parts
from luma_noritake.registry import canonical_name, devices, find_device
from tests.support import assert_shows, noise, scene, sent

OTHERS = [model for series in KNOWN for model in known_parts(series)]
UART, SPI, I2C, PARALLEL = Bus


def test_every_spelling_of_a_part_gives_one_class_and_its_name_leads_back_to_it(monkeypatch):
    monkeypatch.setattr("importlib.metadata.entry_points", lambda group: ())  # They are slow.
    for model in OTHERS + [kind.model for kind in devices().values()]:
        number = model.part_number
        kind = find_device(number)
        assert kind.model is model is models.for_part(number.lower())
        spellings = number.upper(), f" {number.lower()} ", re.sub("[xX]", "×", number, count=1)
        spellings += tuple(number.replace("-", gap) for gap in ("", " ", " - ", "\N{EN DASH}"))
        spellings += re.sub(r"(\d+)", r" \1 ", number), re.sub("[xX]", "*", number, count=1)
        full_width = "".join(chr(ord(char) + 0xFEE0) for char in number)
        for spelling in (*spellings, full_width, model.name, canonical_name(number)):
            assert find_device(spelling) is kind, spelling


def test_a_short_name_keeps_its_meaning_beside_other_parts_with_that_glass():
    assert find_device("GU128X64D") is find_device("GU128X64DK610A8") is device.gu128x64d
    assert issubclass(find_device("GU128X64D-7003"), device.gu7000)
    assert find_device("GU128X64D-K612A8").model.rs232


@pytest.mark.parametrize(
    ("number", "size", "rs232", "volts", "buses"),
    [
        ("GU160x32D-K610A8", (160, 32), False, 5, {UART, SPI, I2C, PARALLEL}),
        ("GU180x32D-K610A4", (180, 32), False, 5, {UART, SPI, PARALLEL}),
        ("GU126x64F-K612A4", (126, 64), True, 5, {UART, SPI}),
        ("GU140X32F-7000", (140, 32), True, 5, {UART, PARALLEL}),
        ("GU128X64F-7900BX", (128, 64), True, 5, {UART, PARALLEL}),
        ("GU140X32F-7032", (140, 32), False, 3.3, {UART, SPI, PARALLEL}),
        ("GU140X32F-7703A", (140, 32), False, 5, {UART, SPI}),
        ("GU112X16G-7003B", (112, 16), False, 5, {UART, SPI, I2C}),
        ("GU140x32-7002", (140, 32), False, 5, {UART, SPI, PARALLEL}),
        ("GU140X327000", (140, 32), True, 5, {UART, PARALLEL}),
        ("256x32-3900b", (256, 32), True, 5, {UART, PARALLEL}),
        ("128 x 64 K612A8", (128, 64), True, 5, {UART, SPI, I2C, PARALLEL}),
        ("GU128X128D-7203", (128, 128), False, 5, {UART, SPI}),
        ("GU128X32-D903S", (128, 32), False, 5, {UART, I2C}),
        ("GU512X32H-3100", (512, 32), True, 5, {UART, PARALLEL}),
    ],
)
def test_the_number_gives_size_levels_and_buses(number, size, rs232, volts, buses):
    model = models.for_part(number)
    assert (model.size, model.rs232, model.supply_volts) == (size, rs232, volts)
    assert set(model.buses) == buses


@pytest.mark.parametrize(
    ("number", "words"),
    [
        ("GU128X64-800B", "GU-800 series"),
        ("GU256X64D-372", "GU-300 series"),
        ("GU140X32F-7806A", "imitates a character LCD"),
        ("GU128X128D-7200", "GU-7200"),
        ("GU280X16G-7600", "GU-7600 series"),
        ("280x16-7600", "GU-7600 series"),
        ("GU256X64F-3500", "GU-3500 series"),
        ("GU128X64E-U100", "GU-U series"),
        ("GU256X64-901A", "GU-900 series"),
        ("GU256X64D-903M", "GU-900 series"),
        ("GU800-160X16", "GU-800 series"),
        ("GU128X32D-7901", "USB"),
        ("GU256X128C-D933M", "touch"),
        ("GU126x64F-K612A2", "A2 firmware"),
        ("GU128x8T-K612C5", "sign"),
        ("CU20025ECPB-U1J", "character module"),
        ("GU800", "GU-800 series"),
        ("GU256X64F-9900", "GU-300 series"),
        ("gu300", "GU-300 series"),
        ("GU 256 x 64 D 372", "GU-300 series"),
        ("7806A", "imitates a character LCD"),
        ("GU126X64F-K612-A2", "A2 firmware"),
        ("A2", "A2 firmware"),
        ("CU-U", "character module"),
        ("GW64x32C-K610A", "GW module other than"),
        # The series is supported, but the number is not whole.
        ("GU256X64D", "half a part number.* 7000, 7900, 3900B"),
        ("GU-7000", "GU-7000 series. Give"),
        ("128x64", "whole part number"),
        ("GU256X128C-D903", "GU-D series. Compare"),
        ("GW128x32C-K610", "Compare it with the label"),
        ("GU300x64D-K610A8", "64 to 256 pixels wide"),
        ("GU128x8D-K610A4", "16 to 64 high"),
        ("GU140X30F-7003", "steps of 8"),
        ("GU512X128D-3900B", "256x128 at most"),
        # Each of these is one letter from a module with another protocol.
        ("GU128X64D-7004", "Compare it with the label"),
        ("GU128X64F", "whole part number"),
        ("gu128x32c", "whole part number"),
        ("GU128x64D-K610A", "Compare it with the label"),
        ("gu7000", "whole part number"),
        ("", "whole part number"),
        (7003, "is a str"),
    ],
)
def test_anything_else_is_named_and_refused_without_a_guess(number, words):
    with pytest.raises(ArgumentError, match=words) as refusal:
        find_device(number)
    assert "Did you mean" not in str(refusal.value)
    assert ("whole part number" in str(refusal.value)) <= ("-" not in str(number)[3:])
    assert canonical_name(number) is None


def test_lumas_parser_guesses_at_no_module_of_another_protocol_either():
    program = """
from luma.core import cmdline
from luma_noritake.cmdline import register
register()
parser = cmdline.create_parser("")
parser.error = print
for number in "GU128X64F", "GU128X64D-7004", "GU128X64-800":
    parser.parse_known_args(["--display", number])
"""
    said = subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60)
    assert "Did you mean" not in said
    assert "GU-800 series" in said


@pytest.mark.parametrize("number", ["GU256x32D-K610A8", "GU128x64D-K612A8", "GU180x32D-K610A4"])
@pytest.mark.parametrize("firmware", [2, 3])
def test_an_inferred_k6xx_draws_whether_or_not_it_has_area_write(start, number, firmware):
    display, simulator = start(find_device(number), {"firmware": firmware})
    for picture in noise(display.size), scene(display.size), scene(display.size, 1):
        display.display(picture)
        assert_shows(simulator, picture)
    assert (simulator.overruns, simulator.eeprom_writes) == (0, 0)


@pytest.fixture
def said(capsys):
    def said(*arguments):
        assert main(["models", *arguments]) == 0
        return " ".join(capsys.readouterr().out.split())

    return said


def test_models_gives_each_parts_source(said):
    listing = said()
    assert "-7003B*" in listing
    assert "GU256X128C" in listing
    assert "holds only for the whole part number" in listing
    assert "own datasheet" in said("gu140x32f-7903")
    assert "inferred" in said("gu140x32f-7032")
    assert "3.3 V logic" in said("gu140x32f-7032")
    assert re.search("UART unknown.* source inferred", said("GU256X128C-D903M"))


@pytest.mark.parametrize("name", list(devices()))
def test_half_a_number_gives_no_level_as_certain(name, said):
    number = find_device(name).model.part_number
    half = said(name.upper())
    assert f"means the {number}. Other parts with this glass differ" in half
    assert half.count(f"only if the label ends in -{number.partition('-')[2]}") == 3
    assert "only if" not in said(number.replace("-", " "))


def test_half_a_number_lists_the_other_levels_of_its_glass(said):
    assert "GU128x64D-K612A8 RS-232 GU128X64D-7000 RS-232" in said("GU128X64D")


def test_a_missing_letter_is_never_filled_in():
    # Another glass of that size may have older firmware, which runs an area write as commands.
    kind = find_device("GU128x64-K610A8")
    assert not kind.model.area_write_assured
    assert find_device(kind.model.name) is kind
    assert find_device("128x64D-K610A8") is device.gu128x64d


@pytest.mark.parametrize(
    ("number", "bus"),
    [("GU128X128D-7203", "uart"), ("GU256X128C-D903M", "uart"), ("GU140X32F-D903S", "i2c")],
)
def test_the_7203_and_the_gu_d_get_only_the_image_command_that_sources_agree_on(start, number, bus):
    display, simulator = start(find_device(number), {"bus": bus})
    picture = Image.new("1", display.size)
    picture.putpixel((3, 9), 1)
    with sent(simulator) as data:
        display.display(picture)
    assert data == bytes.fromhex("1f24 0300 0100  1f286611 0100 0100 01 40")
    display.display(picture := scene(display.size))
    assert_shows(simulator, picture)
    assert (simulator.overruns, simulator.undefined, simulator.eeprom_writes) == (0, [], 0)


def test_the_manual_lists_every_known_part():
    rows = (Path(__file__).parents[2] / "docs/models.md").read_text("utf-8").splitlines()
    for model in OTHERS:
        glass, suffix = model.part_number.split("-")
        shown = f"**{suffix}**" if model.own_datasheet else suffix
        assert any({glass, shown} <= set(re.split("[ ,|]+", row)) for row in rows), model.name
