"""The ways in which programs' own drivers write to an OLED. The bytes are from the datasheets."""

import random

from PIL import Image

ADDRESS = 0x3C


def picture(width, height, seed=1):
    return Image.frombytes("1", (width, height), random.Random(seed).randbytes(width * height // 8))


def pages(image):
    """A byte is eight rows of one column, with the lowest bit on top."""
    lit = image.convert("L").tobytes()
    return [
        [
            sum(bool(lit[(top + bit) * image.width + x]) << bit for bit in range(8))
            for x in range(image.width)
        ]
        for top in range(0, image.height, 8)
    ]


def commands(bus, text):
    for value in bytes.fromhex(text):
        bus.write_byte_data(ADDRESS, 0x00, value)


def set_up(bus, rows, more=""):
    commands(bus, f"ae d5 80 a8 {rows - 1:02x} d3 00 40 a1 c8 81 10 {more} a6 af")


def in_blocks(bus, image, left=0):
    """One window in horizontal mode, filled 31 bytes at a time."""
    right, last_page = left + image.width - 1, image.height // 8 - 1
    commands(bus, f"20 00 21 {left:02x} {right:02x} 22 00 {last_page:02x}")
    values = [value for page in pages(image) for value in page]
    for start in range(0, len(values), 31):
        bus.write_i2c_block_data(ADDRESS, 0x40, values[start : start + 31])


def byte_by_byte(bus, image, left=0):
    """Page mode, which the chips start in. One driver's bytes come out negative."""
    for number, page in enumerate(pages(image)):
        commands(bus, f"b{number} 0{left} 10")
        for value in page:
            bus.write_byte_data(ADDRESS, 0x40, value - 256)


def in_tiles(bus, image):
    """Windows of 32 columns by one page, in vertical mode, under a control byte of 6AH."""
    for left in range(0, 128, 32):
        for number, page in enumerate(pages(image)):
            commands(bus, f"20 01 21 {left:02x} {left + 31:02x} 22 0{number} 0{number} 40")
            bus.write_i2c_block_data(ADDRESS, 0x6A, page[left : left + 32])
