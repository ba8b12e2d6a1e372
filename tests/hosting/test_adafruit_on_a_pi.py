"""Everything but the display stays real, through the real Blinka."""

from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.hosting.programs import source

pytestmark = pytest.mark.skipif(
    not (find_spec("adafruit_ssd1306") and find_spec("gpiod")), reason="needs Blinka and gpiod"
)

START = """
import fake_pi
fake_pi.install()
import adafruit_ssd1306, board, busio
from adafruit_bus_device.i2c_device import I2CDevice
from adafruit_bus_device.spi_device import SPIDevice
from digitalio import DigitalInOut, Pull
from draws_a_mark import draw
from probe import glass
"""


@pytest.fixture
def on_a_pi(folder):
    def run(program, *options):
        folder.write("fake_pi.py", Path(__file__).with_name("fake_pi.py").read_text())
        folder.write("draws_a_mark.py", source("draws_a_mark"))
        folder.write("program.py", START, program, "print(*fake_pi.log, sep=', ')")
        return folder.run("--output", "out.png", *options, "program.py")

    return run


def test_a_sensor_on_the_i2c_bus_and_the_other_pins_are_real(on_a_pi):
    output, errors = on_a_pi(source("sensor_fan_and_button"))
    assert output == [
        "(0, 0, 4, 2)", "42 False [60, 72]", "i2c 48, i2c 48 01, claim 18, high 18, claim 5"
    ]  # fmt: skip
    assert len(errors) == 1


def test_a_port_expander_at_one_of_the_oleds_addresses_is_real(on_a_pi):
    output, _ = on_a_pi(
        """
        fake_pi.i2c_devices.add(0x3D)
        adafruit_ssd1306.SSD1306_I2C(128, 64, board.I2C())
        i2c, reading = board.I2C(), bytearray(1)
        for address in (0x3C, 0x3D):
            i2c.writeto(address, b"\\xfe")
            i2c.readfrom_into(address, reading)
            print(reading[0])
        """
    )
    assert output == ["0", "42", "i2c 3c fe, i2c 3d fe"]


def test_a_display_at_an_unusual_address_takes_that_address_only_on_its_own_bus(on_a_pi):
    output, _ = on_a_pi(
        """
        from adafruit_extended_bus import ExtendedI2C
        displays_bus = ExtendedI2C(3)
        draw(adafruit_ssd1306.SSD1306_I2C(128, 64, displays_bus, addr=0x48))
        displays_bus.writeto(0x48, b"\\x00\\xa7")
        board.I2C().writeto(0x48, b"\\x00\\xa6")
        print(glass()[0])
        """
    )
    assert output == ["(0, 0, 4, 2)", "(0, 0, 128, 64)", "i2c 48 00a6"]


def test_a_sensor_on_the_spi_bus_is_real_and_the_displays_pins_are_left_free(on_a_pi):
    output, _ = on_a_pi(
        """
        spi = board.SPI()
        dc, reset, cs, select = map(DigitalInOut, (board.D24, board.D25, board.CE0, board.D6))
        dc.switch_to_output()
        oled = adafruit_ssd1306.SSD1306_SPI(128, 64, spi, dc, reset, cs)
        reading = bytearray(1)
        with SPIDevice(spi, select) as sensor:
            sensor.write_readinto(b"\\x0f", reading)
        draw(oled)
        print(reading.hex())
        """
    )
    assert output == [
        "(0, 0, 4, 2)", "f0", "claim 24, free 24, claim 6, high 6, spi 0f, high 6"
    ]  # fmt: skip


def test_the_display_needs_no_bus_to_be_enabled_but_a_sensor_does(on_a_pi):
    output, _ = on_a_pi(
        """
        fake_pi.absent |= {"/dev/i2c-1", "/dev/spidev0.0"}
        i2c, spi = board.I2C(), board.SPI()
        print(i2c.scan())
        draw(adafruit_ssd1306.SSD1306_I2C(128, 64, i2c))
        for use in (lambda: I2CDevice(i2c, 0x48), lambda: spi.write(b"1"), lambda: spi.write(b"1")):
            try:
                use()
            except (OSError, ValueError) as error:
                print(str(error).split(" on ")[0])
        """
    )
    missing = "/dev/spidev0.0 does not exist"
    assert output == ["[60]", "(0, 0, 4, 2)", "No Hardware I2C", missing, missing, ""]


def test_only_the_pin_of_a_button_is_fake(on_a_pi):
    output, errors = on_a_pi(
        """
        button, fan = map(DigitalInOut, (board.D5, board.D18))
        draw(adafruit_ssd1306.SSD1306_I2C(128, 64, board.I2C()))
        button.pull = Pull.UP
        fan.switch_to_output(True)
        print(button.value)
        """,
        "--button=Enter=5",
    )
    assert output[1:] == ["True", "claim 18, high 18"]
    assert any("GPIO 5" in line for line in errors)


@pytest.mark.skipif(not find_spec("Adafruit_SSD1306"), reason="needs Adafruit_SSD1306")
def test_the_older_librarys_sensor_is_real(on_a_pi):
    output, _ = on_a_pi(
        """
        import Adafruit_GPIO.I2C, Adafruit_SSD1306
        oled = Adafruit_SSD1306.SSD1306_128_64(rst=24, i2c_bus=1)
        oled.begin()
        oled.display()
        Adafruit_GPIO.I2C.get_i2c_device(0x48, busnum=1).write8(1, 2)
        """
    )
    assert output == ["i2c 48 0102"]
