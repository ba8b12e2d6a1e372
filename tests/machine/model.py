"""What the manual says that the glass shows. This file imports nothing from the package."""

from itertools import product

from PIL import Image, ImageChops

LIT, DARK = 255, 0
HOME = (0, 0)
ORBIT = set(product((-1, 0, 1), repeat=2))


class Model:
    """Pictures and boxes are upright, as the program sees them.

    The manual does not say which page comes next, or where an orbit goes. So the model keeps all
    the possible pictures and offsets, and ``matches`` drops those that the glass rules out.
    """

    def __init__(self, size, rotate, brightest, fixed_level, orbits):
        self.size, self.rotate, self.brightest = size, rotate, brightest
        self.fixed_level, self.orbits = fixed_level, orbits
        self.offsets = set(ORBIT) if orbits else {HOME}
        #: The pages of the last frame, if it had any.
        self.pages = []
        self.notice = None
        self.reset()

    def reset(self):
        self.pictures = [Image.new("1", self.size)]
        self.negative, self.powered, self.level = False, True, self.fixed_level or self.brightest
        #: By number, the box and what the window does there.
        self.windows = {}

    def draw(self, change):
        """``change`` takes a picture and returns a new one."""
        self.pictures = [change(picture) for picture in self.pictures]

    def set_contrast(self, contrast):
        self.level = self.fixed_level or 1 + contrast * self.brightest // 256

    def wait(self):
        """Enough time passes for a page to turn, and for the orbit to take one step."""
        self.pictures += [page for page in self.pages if self._is_on_a_page()]
        self.pictures = list({each.tobytes(): each for each in self.pictures}.values())
        if self.orbits:
            self.offsets = ORBIT - self.offsets if len(self.offsets) == 1 else set(ORBIT)

    @property
    def brightness(self):
        return (self.fixed_level or self.brightest) if self.notice else self.level

    @property
    def is_in_full_view(self):
        return self.powered and self.level and not (self.notice or self.windows)

    def matches(self, glass):
        """Whether the glass, as the simulator gives it, is one of the possible ones."""
        if self.notice:
            return glass.tobytes() == self.notice.tobytes()
        seen = self._without_moving_windows(self.upright(glass)).tobytes()
        possible = [
            (picture, offset)
            for picture, offset in product(self.pictures, self.offsets)
            if self._without_moving_windows(self.expected(picture, offset)).tobytes() == seen
        ]
        if possible:
            self.pictures = list({id(picture): picture for picture, _ in possible}.values())
            self.offsets = {offset for _, offset in possible}
        return bool(possible)

    def upright(self, glass):
        return glass.rotate(90 * self.rotate, expand=True)

    def expected(self, picture, offset):
        image = Image.new("1", self.size)
        if not (self.powered and self.level):
            return image
        image.paste(picture, offset)
        if self.negative:
            image = ImageChops.invert(image)
        for _, (box, effect) in sorted(self.windows.items()):
            area = area_of(box)
            if effect == "invert":
                image.paste(ImageChops.invert(image.crop(area)), area)
            else:
                image.paste(LIT if effect == "fill" else DARK, area)
        return image

    def _without_moving_windows(self, image):
        # Limit: no source says what a finished scroll leaves, so it counts as one that moves.
        for box, effect in self.windows.values():
            if effect in ("scroll", "scroll once", "flash"):
                image.paste(DARK, area_of(box))
        return image

    def _is_on_a_page(self):
        pages = [page.tobytes() for page in self.pages]
        return any(picture.tobytes() in pages for picture in self.pictures)


def area_of(box):
    """Our boxes include their right and bottom edges, and Pillow's do not."""
    left, top, right, bottom = box
    return left, top, right + 1, bottom + 1


def with_pen(picture, xy, ink, cell, pen):
    """The picture after ``ink`` is written at ``xy``. ``cell`` is lit where it has dots at all."""
    written = picture.copy()
    written.paste(ink, xy, cell)
    if pen == "overwrite":
        return written
    if pen == "and":
        return ImageChops.logical_and(picture, written)
    lit = Image.new("1", picture.size)
    lit.paste(ink, xy)
    return (ImageChops.logical_or if pen == "or" else ImageChops.logical_xor)(picture, lit)
