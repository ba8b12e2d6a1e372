"""What a program is told when it opens no display that a VFD can stand in for."""

from luma_noritake.hosting.host import SECONDS_UNTIL_HINT

HINT_AT_ONCE = "import luma_noritake.hosting.host as host\nhost.SECONDS_UNTIL_HINT = 0.0"


def test_a_library_that_is_not_served_is_named_whether_or_not_it_is_installed(folder):
    folder.write("site/RPLCD.py", "")
    _, errors = folder.host("import RPLCD, RPLCD\nimport adafruit_ssd1327", status=1)
    assert "imports RPLCD," in errors[0]
    assert "imports adafruit_ssd1327," in errors[1]


def test_a_program_that_goes_on_without_a_display_gets_one_line(folder):
    assert SECONDS_UNTIL_HINT == 10
    folder.write("site/sitecustomize.py", HINT_AT_ONCE)
    folder.write("program.py", "import time\ntime.sleep(100)")
    with folder.start("program.py") as process:
        line = process.stderr.readline()
        process.kill()
    assert "has opened no display after" in line


def test_a_luma_program_loads_nothing_for_adafruit_and_keeps_its_own_board(folder):
    folder.write("board.py", "squares = 64")
    folder.write("busio.py", "")
    output, _ = folder.host(
        """
        import board, busio
        box(ssd1306(i2c()))
        print(board.squares, [name for name in sys.modules if "adafruit" in name.lower()])
        """
    )
    assert output == ["64 []"]
