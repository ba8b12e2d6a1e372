"""Dims, hides and inverts displays, and prints the state of the glass after each call."""

from luma.core.interface.serial import i2c
from luma.lcd.device import pcd8544, st7735
from luma.oled.device import ssd1306
from probe import box, glass, simulator

serial = i2c()
device = ssd1306(serial)
box(device)
for call in (
    "device.contrast(0)",
    "device.hide()",
    "device.command(0xAF, 0x81)",
    "device.command(0xFF)",
    "device.command(0xA7)",
    "serial.command(0xA6)",
):
    eval(call)
    print(glass())
before = simulator().image.tobytes(), simulator().eeprom_writes
device.command(0x1B, 0x4D, 0x19, 0xD3, 0xAE)
device.data([0x1B, 0x4D, 0x41])
assert before == (simulator().image.tobytes(), simulator().eeprom_writes)
assert not simulator().undefined

for kind in (st7735, pcd8544):
    device = kind(serial)
    box(device, (0, 0, 9, 9))
    for value in (False, 50.0, True):
        device.backlight(value)
        print(glass()[0] and glass()[1])
