"""A program for 128x64 on a glass with fewer rows."""

import pytest

#: Waits until the widest line on the glass has had each of the widths, in tens of dots.
PROGRAM = """
from luma.core.render import canvas
from probe import simulator
from luma_noritake.picture.paging import pages
pages.PAGE_SECONDS = 0.5
with canvas(ssd1306(rotate={rotate})) as draw:
    draw.text((0, 0), "CPU 38", fill="white")
    draw.text((0, 40), "Memory in use 61", fill="white")
    draw.line((0, 53, 104, 53), fill="white")

def width():
    left, _, right, _ = simulator().image.getbbox()
    return (right - left) // 10

for wanted in {widths}:
    while width() != wanted:
        time.sleep(0.01)
"""


@pytest.mark.parametrize(
    ("options", "rotate", "widths", "notice"),
    [
        ("-d GU140X16G-7003", 2, [3, 10], "text are shown in pages"),
        ("-d GU140X32F-7003", 0, [10], "text are closed up"),
        ("-d GU140X32F-7003 --fit scale", 0, [5], "scaled down to fit"),
    ],
)
def test_run_fits_the_frame_and_says_how(folder, options, rotate, widths, notice):
    _, told = folder.host(PROGRAM.format(rotate=rotate, widths=widths), *options.split())
    assert sum(notice in line for line in told) == 1
    assert any("2 pages of its last frame stop" in line for line in told) == ("pages" in notice)


LUMAS_PARSER = """
from luma.core import cmdline
cmdline.create_device(cmdline.create_parser("").parse_args({})).clear()
"""


@pytest.mark.parametrize(
    ("program", "options", "is_told"),
    [
        (LUMAS_PARSER.format([]), "", True),
        (LUMAS_PARSER.format([]), "--frame-size 128x64", False),
        (LUMAS_PARSER.format(["--height", "32"]), "", False),
        ("from luma_noritake.cmdline import get_device\nget_device([]).clear()", "", False),
    ],
)
def test_only_a_program_that_may_count_on_64_rows_gets_a_hint(folder, program, options, is_told):
    _, told = folder.host(program, "-d", "GU140X32F-7003", *options.split())
    assert any("add --frame-size 128x64" in line for line in told) == is_told
