"""Draws on subclasses of luma's displays, and prints where each picture starts."""

from luma.core.const import common
from luma.core.interface.serial import i2c
from luma.oled.device import ssd1306
from luma.oled.device.greyscale import greyscale_device
from PIL import ImageChops
from probe import box, glass


class Shifted(ssd1306):
    def __init__(self, dx):
        self.dx = dx
        super().__init__(i2c(), height=64)
        self._colstart += 2

    def display(self, image):
        super().display(ImageChops.offset(image, self.dx, 0))


class OwnSetUp(ssd1306):
    def __init__(self):
        super(ssd1306, self).__init__(common, i2c())
        self.capabilities(64, 64, 0)


class OwnWrites(ssd1306):
    def display(self, image):
        self.command(0xB0)
        self.data(list(image.tobytes()))


class OwnTables(ssd1306):
    def display(self, image):
        self.data([self._mask[0]])


class NewPanel(greyscale_device):
    def __init__(self):
        super().__init__(common, i2c(), 100, 64, 0, "RGB", None, nibble_order=0)


for device in (Shifted(9), OwnSetUp(), OwnWrites(), NewPanel(), OwnTables()):
    box(device)
    print(glass()[0][0])
