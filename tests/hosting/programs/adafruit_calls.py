"""Makes each of the library's calls, and prints the state of the glass after it."""

import board
from adafruit_ssd1306 import SSD1306_I2C
from probe import glass

i2c = board.I2C()
oled = SSD1306_I2C(128, 64, i2c)
for call in (
    "pass",
    "oled.contrast(0)",
    "oled.contrast(255); oled.invert(True)",
    "oled.invert(False); oled.poweroff()",
    "oled.poweron(); oled.rotate(False)",
    "oled.rotate(True); oled.rotation = 2",
    "oled.rotation = 0; oled.write_cmd(0x40 | 60)",
    "i2c.writeto(0x3C, bytes([0x00, 0x40, 0xD3, 62]))",
):
    exec(call)
    oled.fill(0)
    oled.rect(0, 0, 4, 2, 1)
    oled.show()
    print(glass())
