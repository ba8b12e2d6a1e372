"""A program for 128x64 on a glass with fewer rows."""

import pytest

from tests.hosting.programs import source


@pytest.mark.parametrize(
    ("options", "rotate", "widths", "notice"),
    [
        ("-d GU140X16G-7003", 2, [3, 10], "text are shown in pages"),
        ("-d GU140X32F-7003", 0, [10], "text are closed up"),
        ("-d GU140X32F-7003 --fit scale", 0, [5], "scaled down to fit"),
    ],
)
def test_run_fits_the_frame_and_says_how(folder, options, rotate, widths, notice):
    folder.write("program.py", source("two_lines"))
    _, told = folder.run("--output=out.png", *options.split(), "program.py", rotate, *widths)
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
