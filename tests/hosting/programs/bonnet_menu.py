"""A menu on the buttons of Adafruit's OLED bonnet. It prints each row that it moves to."""

import board
from adafruit_ssd1306 import SSD1306_I2C
from digitalio import DigitalInOut, Pull

oled, row = SSD1306_I2C(128, 64, board.I2C()), 0
down, up, select = buttons = [DigitalInOut(pin) for pin in (board.D22, board.D17, board.D5)]
for button in buttons:
    button.switch_to_input(Pull.UP)
while select.value:
    if step := up.value - down.value:
        row += step
        print(row)
        oled.fill(0)
        oled.pixel(0, row, 1)
        oled.show()
