"""Whole programs that reach the OLED chip through a driver that we know nothing about."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def programs(folder, virtual_clock):
    shutil.copytree(Path(__file__).with_name("programs"), folder.path, dirs_exist_ok=True)


@pytest.mark.parametrize("library", ["smbus", "smbus2"])
@pytest.mark.parametrize(
    ("bus", "fan"), [(1, ["48:01"]), (2, ["EACCES", ""]), (3, ["EREMOTEIO", ""])]
)
def test_the_display_needs_no_bus_and_other_addresses_get_the_real_one(folder, library, bus, fan):
    output, errors = folder.run("--output", "out.png", "with_a_fan.py", library, bus)
    assert output == ["True", *fan]
    assert errors[-1].endswith("stands in for SSD1306 (128x64, mode 1).")


@pytest.mark.parametrize("library", ["smbus", "smbus2"])
def test_a_port_expander_at_one_of_the_oleds_addresses_is_real(folder, library):
    program = f"""
        import fake_smbus, {library}
        fake_smbus.install()
        ssd1306(i2c())
        {library}.SMBus(1).write_byte(0x3D, 0xFE)
        print(*fake_smbus.log)
        """
    assert folder.host(program)[0] == ["3d:fe"]


def test_smbus_closes_a_bus_that_the_program_drops(folder):
    program = """
        import fake_smbus, smbus
        ssd1306(i2c())
        fake_smbus.install()
        print(len({smbus.SMBus(1).fd for _ in range(100)}))
        """
    assert folder.host(program)[0] == ["1"]


def test_a_programs_own_smbus_serves_the_other_addresses(folder):
    folder.write(
        "smbus.py",
        """
        class SMBus:
            def __init__(self, bus):
                pass
            def write_byte_data(self, *values):
                print(*values)
        """,
    )
    assert folder.run("--output", "out.png", "with_a_fan.py", "smbus", 1)[0][:2] == [
        "True",
        "72 1 2",
    ]


def test_the_smbus_that_is_written_in_c_is_served_though_it_allows_no_subclass(folder):
    program = """
        import sys, types
        smbus = sys.modules["smbus"] = types.ModuleType("SMBus")
        smbus.__file__, smbus.SMBus = "smbus.so", bool
        from luma_noritake.hosting import stand_in
        stand_in(output="out.png")
        print(len(smbus.SMBus(1).read_i2c_block_data(0x3C, 0)))
        """
    folder.write("program.py", program)
    assert folder.run("program.py", command=[sys.executable])[0] == ["32"]


def test_the_vfds_own_link_reaches_the_real_bus_even_at_0x3c(folder):
    program = """
        import fake_smbus
        from luma_noritake.interface import i2c
        fake_smbus.install()
        i2c(port=1, address=0x3C).write(b"A")
        print(*fake_smbus.log, flush=True)
        i2c(port=3)
        """
    folder.write("program.py", program)
    output, errors = folder.run("program.py", status=1)
    assert output == ["3c:41"]
    assert "/dev/i2c-3" in errors[-1]


def test_an_own_driver_on_spidev_gets_a_line_after_its_traceback(folder):
    folder.write("program.py", "import spidev\nspidev.SpiDev().open(99, 0)")
    errors = folder.run("program.py", status=1)[1]
    assert "Error" in errors[-2]
    assert "uses spidev" in errors[-1]


def test_spidev_beside_a_display_gets_no_line(folder):
    folder.write("spidev.py", "")
    assert len(folder.host("import spidev\nbox(ssd1306(i2c()))")[1]) == 1


@pytest.mark.parametrize("chip", ["SSD1306", "SH1106"])
def test_displayio(folder, chip):
    if not find_spec(f"adafruit_displayio_{chip.lower()}"):
        pytest.skip("needs displayio")
    output, errors = folder.run("--output", "out.png", "with_displayio.py", chip)
    assert output[-2:] == ["(0, 0, 4, 2)", "(0, 20, 4, 22)"]
    assert [line.split(" for ")[-1] for line in errors] == [f"{chip} (128x64, mode 1)."]


@pytest.mark.skipif(not find_spec("adafruit_ssd1305"), reason="needs adafruit_ssd1305")
def test_adafruits_ssd1305_on_the_pins_of_board_pin(folder):
    output, errors = folder.host(
        """
        import adafruit_ssd1305, board, busio
        oled = adafruit_ssd1305.SSD1305_I2C(128, 32, busio.I2C(board.pin.SCL, board.pin.SDA))
        oled.rect(1, 0, 127, 32, 1)
        oled.show()
        print(glass()[0])
        """
    )
    assert output == ["(1, 16, 128, 48)"]
    assert [line.split(" for ")[-1] for line in errors] == ["SSD1305 (128x32, mode 1)."]
