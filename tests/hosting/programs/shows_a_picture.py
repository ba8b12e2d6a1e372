"""The start of a program that checks an Adafruit display's picture dot for dot."""

import random

from PIL import Image
from probe import simulator


def assert_shows_a_picture(oled, show):
    size = oled.width, oled.height
    picture = Image.frombytes("1", size, random.Random(1).randbytes(size[0] * size[1] // 8))
    oled.image(picture)
    show()
    expected = Image.new("1", (128, 64))
    expected.paste(picture, ((128 - size[0]) // 2, (64 - size[1]) // 2))
    assert simulator().image.tobytes() == expected.tobytes(), size
