"""Makes displays in every way that luma allows, and prints each one's settings."""

import importlib

import luma.core.device
import luma.emulator.device
import luma.oled.device
from luma.core.interface.parallel import bitbang_6800
from luma.core.interface.serial import bitbang, ftdi_i2c, ftdi_spi, gpio_cs_spi, i2c, pcf8574, spi
from luma.lcd import device as lcd
from luma.led_matrix.device import *  # noqa: F403
from luma.oled.device import ssd1306

for device in (
    ssd1306(),
    ssd1306(i2c(port=1, address=0x3C), 128, 32, 1),
    luma.oled.device.ssd1322(spi(port=0), mode="1"),
    importlib.import_module("luma.oled.device").ssd1351(ftdi_spi(), mode="1", bgr=True),
    luma.oled.device.ssd1309(serial_interface=bitbang_6800(PINS=[1, 2, 3, 4])),
    lcd.pcd8544(gpio_cs_spi(gpio_CS=5), 2, width=1),
    lcd.st7789(bitbang(SCLK=1, SDA=2), width=320, gpio_LIGHT=4),
    max7219(pcf8574(), cascaded=4, block_orientation=-90),  # noqa: F405
    apa102(cascaded=30),  # noqa: F405
    luma.emulator.device.pygame(96, 16, mode="1"),
):
    assert isinstance(device, luma.core.device.device)
    print(*device.size, device.mode, device.rotate)
assert isinstance(luma.oled.device.ssd1309(ftdi_i2c()), ssd1306)
assert isinstance(spi(), bitbang)
