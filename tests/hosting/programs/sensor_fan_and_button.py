"""Uses an I2C sensor, a fan and a button through Blinka, beside its display."""

import adafruit_ssd1306
import board
from adafruit_bus_device.i2c_device import I2CDevice
from digitalio import DigitalInOut, Pull
from draws_a_mark import draw

i2c = board.I2C()
reset, fan, button = map(DigitalInOut, (board.D4, board.D18, board.D5))
oled = adafruit_ssd1306.SSD1306_I2C(128, 64, i2c, reset=reset)
reading = bytearray(1)
with I2CDevice(i2c, 0x48) as sensor:
    sensor.write(b"\x01")
    sensor.readinto(reading)
fan.switch_to_output(True)
button.switch_to_input(Pull.UP)
reset.value = True
draw(oled)
print(reading[0], button.value, i2c.scan())
