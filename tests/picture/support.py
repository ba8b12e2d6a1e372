from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw

LINE = "Harbour Street 12:34 ill_-"
#: How many pixels away a change can show: the sum of how far each step of ``solid_parts`` looks.
#: That is 16 to find sharp edges, 7 for vivid and faint ones, 5 for margins, and 12 for filling.
REACH = 40
colours = st.tuples(*[st.integers(0, 255)] * 3)


def lettering(size=(160, 24), text=LINE, smooth=False):
    """Mode "L". Smooth letters are anti-aliased, with any Pillow."""
    mask = Image.new("L", size)
    draw = ImageDraw.Draw(mask)
    draw.fontmode = "L" if smooth else "1"
    draw.text((2, 6), text, fill=255)
    return mask


def painted(mask, ink, background):
    image = Image.new("RGB", mask.size, background)
    image.paste(ink, mask=mask)
    return image


def rounded(grey):
    return grey.convert("1", dither=Image.Dither.NONE)


def share_lit(image, box=None):
    part = image.crop(box).convert("L")
    return part.histogram()[255] / (part.width * part.height)


def overlap(one, other):
    """Dots lit in both, as a share of those lit in either."""
    both, either = ImageChops.logical_and(one, other), ImageChops.logical_or(one, other)
    return share_lit(both) / share_lit(either)


def photograph(size):
    """Soft shapes with grain."""
    soft = Image.radial_gradient("L").resize(size).point(lambda level: 30 + level * 0.75)
    grain = Image.frombytes("L", size, bytes(n * n % 251 % 13 for n in range(size[0] * size[1])))
    return ImageChops.add(soft, grain)


@st.composite
def boxes(draw, size, largest):
    left, top = draw(st.integers(0, size[0] - 1)), draw(st.integers(0, size[1] - 1))
    sides = st.integers(1, largest)
    return left, top, min(left + draw(sides), size[0]), min(top + draw(sides), size[1])


@st.composite
def screens(draw, size):
    """Panels and text of any colours, on a plain background or a photograph."""
    image = Image.new("RGB", size, draw(colours))
    if draw(st.booleans()):
        image.paste(photograph(size))
    for box in draw(st.lists(boxes(size, 60), max_size=4)):
        image.paste(draw(colours), box)
    for left, top, _, _ in draw(st.lists(boxes(size, 1), max_size=4)):
        ImageDraw.Draw(image).text((left - 20, top), LINE, fill=draw(colours))
    return image


def assert_changed_only_near(before, after, box, reach):
    left, top, right, bottom = box
    changed = ImageChops.logical_xor(before, after)
    changed.paste(0, (left - reach, top - reach, right + reach, bottom + reach))
    assert changed.getbbox() is None
