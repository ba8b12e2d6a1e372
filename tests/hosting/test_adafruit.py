"""Programs for Adafruit's real libraries, on a computer without pins.

The command bytes are those of the SSD1306's datasheet.
"""

import sys
from importlib.util import find_spec

import pytest

from luma_noritake.models import GU128X64D
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import on
from tests.hosting.programs import source
from tests.hosting.support import typed

pytestmark = [
    pytest.mark.skipif(not find_spec("adafruit_ssd1306"), reason="needs Blinka"),
    pytest.mark.usefixtures("virtual_clock"),
]
older = pytest.mark.skipif(not find_spec("Adafruit_SSD1306"), reason="needs Adafruit_SSD1306")

PICTURE = source("shows_a_picture") + "from probe import glass\n"
BLINKA = """
import board, busio
from adafruit_ssd1306 import SSD1306_I2C, SSD1306_SPI
from digitalio import DigitalInOut, Pull
"""
OLDER = """
import Adafruit_GPIO.SPI as SPI
from Adafruit_SSD1306 import *
"""


def host(folder, imports, program, *options, status=0):
    folder.write("program.py", imports, PICTURE, program)
    return folder.run("--output", "out.png", *options, "program.py", status=status)


def test_every_size_on_i2c_is_shown_dot_for_dot(folder):
    output, errors = host(
        folder,
        BLINKA,
        """
        from adafruit_extended_bus import ExtendedI2C

        for size in ((128, 64), (128, 32), (96, 16), (64, 48), (72, 40)):
            oled = SSD1306_I2C(*size, board.I2C(), reset=DigitalInOut(board.D4))
            assert_shows_a_picture(oled, oled.show)
        for bus in (busio.I2C(board.SCL, board.SDA, frequency=400_000), ExtendedI2C(3)):
            oled = SSD1306_I2C(128, 32, i2c=bus, page_addressing=True)
            assert_shows_a_picture(oled, oled.show)
        """,
    )
    assert output == []
    assert errors[0].endswith("stands in for SSD1306_I2C (128x64, mode 1).")
    assert all("stands in" in line for line in errors)


def test_spi_is_shown_dot_for_dot_without_a_word_about_its_pins(folder):
    _, errors = host(
        folder,
        BLINKA,
        """
        pins = map(DigitalInOut, (board.D6, board.D4, board.CE0))
        oled = SSD1306_SPI(128, 64, busio.SPI(board.SCK, MOSI=board.MOSI), *pins)
        assert_shows_a_picture(oled, oled.show)
        """,
    )
    assert len(errors) == 1


@older
@pytest.mark.parametrize(
    "wiring",
    [
        "rst=None",
        "rst=24, dc=23, spi=SPI.SpiDev(0, 0, max_speed_hz=8000000)",
        "24, 23, sclk=18, din=25, cs=22",
    ],
)
def test_the_older_library_is_shown_dot_for_dot_and_follows_its_contrast(folder, wiring):
    output, errors = host(
        folder,
        OLDER,
        f"""
        for kind in (SSD1306_128_64, SSD1306_96_16, SSD1306_128_32):
            oled = kind({wiring})
            oled.begin()
            assert_shows_a_picture(oled, oled.display)
        print(glass()[1])
        oled.set_contrast(0)
        print(glass()[1])
        oled.command(SSD1306_DISPLAYOFF)
        print(glass())
        """,
    )
    assert output[:2] == ["7", "1"]
    assert output[2].startswith("(None")
    assert all("stands in" in line for line in errors)


def test_drawing_contrast_invert_power_and_rotation(folder):
    program = source("adafruit_calls")
    output, errors = host(folder, BLINKA, program)
    assert output[:3] == ["((0, 0, 4, 2), 7)", "((0, 0, 4, 2), 1)", "((0, 0, 128, 64), 7)"]
    assert output[3].startswith("(None")
    assert output[4:6] == ["((124, 62, 128, 64), 7)"] * 2
    assert output[6:] == ["((0, 4, 4, 6), 7)", "((0, 2, 4, 4), 7)"]
    assert ["--rotate 0" in line for line in errors] == [False, True]
    assert host(folder, BLINKA, program, "--rotate", 0)[0][4:6] == ["((0, 0, 4, 2), 7)"] * 2


def test_a_program_may_write_to_the_memory_itself_in_each_addressing_mode(folder):
    output, _ = host(
        folder,
        BLINKA,
        source("addressing_modes"),
    )
    assert output == ["(8, 23, 9, 24)", "(9, 15, 10, 16)", "(38, 24, 39, 25)"]


def test_a_scan_finds_the_display_and_no_sensor_is_made_up(folder):
    output, _ = host(
        folder,
        BLINKA,
        """
        from adafruit_bus_device import i2c_device, spi_device

        with board.I2C() as i2c:
            print(i2c.scan())
            SSD1306_I2C(128, 64, i2c, addr=0x3D)
            spi = spi_device.SPIDevice(board.SPI())
            for use in (lambda: i2c_device.I2CDevice(i2c, 0x76), spi.__enter__):
                try:
                    use()
                except (OSError, ValueError) as error:
                    print(error)
        """,
    )
    assert output[:2] == ["[60]", "No I2C device at address: 0x76"]
    assert "no such bus" in output[2]


BUTTON = """
oled = SSD1306_I2C(128, 64, board.I2C(), reset=DigitalInOut(board.D4))
oled.fill_rect(0, 0, 4, 2, 1)
oled.show()
"""
READ = """
button = DigitalInOut(board.D5)
button.pull = Pull.UP
print(button.value)
"""


def test_other_pins_are_idle_in_the_simulator_with_one_line(folder):
    output, errors = host(folder, BLINKA, BUTTON + READ)
    assert output == ["True"]
    assert ["pins are fake" in line for line in errors] == [False, True]


def test_keys_work_a_menu_on_the_bonnets_buttons(folder):
    program = source("bonnet_menu")
    keys = "--button=d=22", "--button=u=17", "--button=q=5"
    assert typed(folder, "dduq", program, "--output=out.png", *keys)[0] == ["1", "2", "1"]


@older
def test_keys_press_the_older_librarys_pins(folder):
    program = """
import Adafruit_GPIO as GPIO
SSD1306_128_64(rst=24).begin()
gpio = GPIO.get_platform_gpio()
gpio.setup(5, GPIO.IN, GPIO.PUD_UP)
while gpio.is_high(5):
    pass
"""
    _, errors = typed(folder, "q", OLDER + program, "--output=out.png", "--button=q=5")
    assert "pins are fake" in errors[-1]


def test_a_real_module_keeps_the_picture_and_other_pins_are_not_faked_unasked(folder):
    folder.write("draws.py", BLINKA, BUTTON)
    folder.write("reads.py", BLINKA, BUTTON, READ)
    with PtyServer(GU128X64D) as server:
        assert len(folder.run(*on(server), "draws.py")[1]) == 1
        assert server.image.getbbox() == (0, 0, 4, 2)
        assert "--fake-gpio" in folder.run(*on(server), "reads.py", status=2)[1][-1]


def test_a_spawned_worker_that_only_sets_the_display_up_leaves_the_port_alone(folder):
    program = """
import multiprocessing
oled = SSD1306_I2C(128, 64, board.I2C())
if __name__ == "__main__":
    oled.fill_rect(0, 0, 4, 2, 1)
    oled.show()
    worker = multiprocessing.get_context("spawn").Process(target=abs, args=[1])
    worker.start()
    worker.join()
    print(worker.exitcode)
"""
    folder.write("program.py", BLINKA, program)
    with PtyServer(GU128X64D) as server:
        output, errors = folder.run(*on(server), "program.py")
        assert (output, errors[1:], server.image.getbbox()) == (["0"], [], (0, 0, 4, 2))


@older
@pytest.mark.parametrize("imports_first", [False, True])
def test_stand_in_serves_both_libraries(folder, imports_first):
    imports = "import adafruit_ssd1306, board, busio, digitalio, Adafruit_SSD1306\n"
    folder.write(
        "program.py",
        imports * imports_first,
        "from luma_noritake.hosting import stand_in\nstand_in(output='out.png')\n",
        BLINKA + OLDER + PICTURE + BUTTON,
        "oled = SSD1306_128_64(None)\noled.begin()\nassert_shows_a_picture(oled, oled.display)",
    )
    folder.run("program.py", command=[sys.executable])
    assert folder.recorded_light
