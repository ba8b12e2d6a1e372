"""Calls stand_in, and then reads buttons and an encoder with RPi.GPIO."""

from luma.core.interface.serial import i2c
from luma.oled.device import ssd1306

from luma_noritake.hosting import stand_in

stand_in(output="out.png", button={"enter": 17, "r": (5, 6), "l": [6, 5], "q": 4})

from RPi import GPIO  # noqa: E402

ssd1306(i2c())
GPIO.setmode(GPIO.BOARD)
GPIO.setup([11, 13, 29, 31], GPIO.IN, GPIO.PUD_UP)
GPIO.setup(7, GPIO.IN, pull_up_down=GPIO.PUD_DOWN)
GPIO.setup(12, GPIO.OUT, initial=GPIO.HIGH)
GPIO.PWM(12, 100).start(50)
print(GPIO.input(11), GPIO.input(12), GPIO.wait_for_edge(13, GPIO.RISING, timeout=1))
GPIO.add_event_detect(29, GPIO.FALLING, lambda pin: print("turn", GPIO.input(31)))
GPIO.add_event_detect(11, GPIO.FALLING, callback=print, bouncetime=300)
print(GPIO.wait_for_edge(7, GPIO.RISING))
GPIO.cleanup()
