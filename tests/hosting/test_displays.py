"""What a program finds when it constructs a display by itself."""

import inspect
import sys

import pytest
from luma.core.interface.serial import noop

from luma_noritake.hosting.catalogue import PIXEL_DISPLAYS
from tests.hosting.programs import source
from tests.hosting.support import OLED

pytestmark = pytest.mark.usefixtures("virtual_clock")

FULL = 7


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("package", ["oled", "lcd", "led_matrix"])
def test_the_catalogue_agrees_with_an_installed_package(package):
    module = pytest.importorskip(f"luma.{package}.device")
    for name, kind in PIXEL_DISPLAYS[package].items():
        if kind.size and hasattr(module, name):
            real = getattr(module, name)
            names = [each for each in inspect.signature(real).parameters if each != "kwargs"]
            assert all(a == b for a, b in zip(names, kind.positional.split(), strict=False)), name
            if names[0] == "serial_interface" and name != "ws0010":
                device = real(noop(), gpio=noop())
                device.persist = True
                assert (device.size, device.mode) == (kind.size, kind.mode), name


def test_every_way_to_import_and_construct_gives_what_was_asked_for(either_way):
    output, errors = either_way.host(source("every_construction"))
    assert output == [
        "128 64 1 0", "32 128 1 1", "256 64 1 0", "128 128 RGB 0", "128 64 1 0", "84 48 1 2",
        "320 240 RGB 0", "32 8 1 0", "30 1 RGBA 0", "96 16 1 0",
    ]  # fmt: skip
    assert errors[0].endswith("GU128x64D-K610A8 stands in for ssd1306 (128x64, mode 1).")


def test_frames_are_centred_and_turned_and_may_be_in_colour(folder):
    program = """
        from luma.oled.device import sh1107, ssd1331
        for device in (
            ssd1306(height=32), ssd1306(rotate=2), ssd1306(rotate=1), sh1107(rotate=1), ssd1331(),
        ):
            box(device, fill=(255, 255, 0) if device.mode == "RGB" else 1)
            print(glass()[0])
        """
    assert folder.host(program)[0] == [
        "(0, 16, 4, 18)", "(124, 62, 128, 64)", "(126, 0, 128, 4)", "(0, 0, 4, 2)", "(16, 0, 20, 2)"
    ]  # fmt: skip
    by_the_user = folder.host(program, "--rotate", 2)[0]
    assert (by_the_user[1], by_the_user[3]) == ("(124, 62, 128, 64)", "(124, 62, 128, 64)")


@pytest.mark.parametrize(
    ("options", "size", "lit"),
    [
        (["--enlarge"], (32, 8), "(0, 16, 128, 48)"),
        (["-d", "gu240x64d"], (256, 32), "(0, 16, 240, 48)"),
        (["--crop"], (256, 16), "(0, 24, 128, 40)"),
        (["--frame-size", "64x16", "--rotate", 0], (160, 128, 3), "(32, 24, 96, 40)"),
    ],
)
def test_a_frame_of_another_size_is_fitted(folder, options, size, lit):
    program = (
        f"device = ssd1306(None, *{size})\nbox(device, device.bounding_box)\nprint(glass()[0])"
    )
    output, errors = folder.host(program, *options)
    assert (output, len(errors)) == ([lit], 1)


def test_brightness_calls_and_commands_do_the_nearest_thing(folder):
    output, errors = folder.host(source("brightness_calls"))
    small, whole = (0, 0, 4, 2), (0, 0, 128, 64)
    assert [eval(line)[0] for line in output[:6]] == [small, None, small, small, whole, small]
    assert [eval(output[place])[1] for place in (0, 2, 3)] == [1, 1, FULL]
    assert output[6:] == ["None", "4", "7", "1", "4", "7"]
    assert ["0x1B" in line for line in errors if "dropped" in line] == [True]


def test_subclasses_draw_however_they_are_written(either_way):
    output, _ = either_way.host(source("subclasses"))
    assert output == ["9", "32", "0", "14", "0"]


@pytest.mark.parametrize("name", ["logfile", "_logfile"])
def test_a_typo_in_a_subclasss_display_is_raised(folder, name):
    program = f"""
        class Logged(ssd1306):
            def display(self, image):
                self.{name}.write("frame")
        box(Logged(i2c()))
        """
    assert f"no attribute '{name}'" in folder.host(program, status=1)[1][-1]


@pytest.mark.parametrize(("options", "is_told"), [((), True), (("--rotate", 0), False)])
def test_a_rotation_that_the_program_gives_lumas_parser_gets_a_hint(folder, options, is_told):
    program = """
        from luma.core import cmdline
        parser = cmdline.create_parser("shed")
        parser.set_defaults(rotate=2)
        box(cmdline.create_device(parser.parse_args([])))
        """
    assert any("--rotate 0" in line for line in folder.host(program, *options)[1]) == is_told


def test_the_first_display_to_draw_has_the_glass_until_it_is_cleaned_up(folder):
    output, errors = folder.host(
        """
        left, right = ssd1306(spi(port=0)), ssd1306(spi(port=1))
        for device, x in ((left, 1), (right, 2), (ssd1306(spi(port=0)), 3), (right, 4)):
            box(device, (x, 0, x, 0))
            right.hide()
            print(glass()[0][0])
        left.hide()
        left.cleanup()
        box(ssd1306(i2c()), (5, 0, 5, 0))
        print(glass()[0][0])
        """
    )
    assert output == ["1", "1", "3", "3", "5"]
    assert len(errors) == 2
    assert "second display" in errors[1]


@pytest.mark.parametrize(
    ("seconds_a_frame", "shown", "warning"),
    [(0.3, "1 2 1 1 1 1", "second display"), (5, "1 2 1 2 1 2", "alternate")],
)
def test_two_displays_at_one_address_share_the_glass_only_if_each_can_be_read(
    folder, seconds_a_frame, shown, warning
):
    output, errors = folder.host(
        f"""
        from types import SimpleNamespace
        from luma_noritake.hosting import panel

        panel.time = SimpleNamespace(monotonic=lambda: now, sleep=lambda seconds: None)
        for frame, (device, x) in enumerate([(ssd1306(i2c()), 1), (ssd1306(i2c()), 2)] * 3):
            now = frame * {seconds_a_frame}
            box(device, (x, 0, x, 0))
            print(glass()[0][0])
        """
    )
    assert output == shown.split()
    assert [warning in line for line in errors] == [False, True]


def test_all_pixels_on_or_off_hides_the_frames_until_the_controllers_own_command(folder):
    output, errors = folder.host(source("all_pixels"))
    assert output == ["0 8 all 8 ", "0 8 all 8 ", "all all all 8 ", "0 8 all 8 "]
    assert all("stands in" in line for line in errors)


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("hd44780", "from luma.lcd.device import hd44780\nhd44780(i2c())"),
        ("winstar_weh", "import luma.oled.device as d\ntry: d.winstar_weh()\nexcept: pass"),
        (
            "sevensegment",
            "from luma.core.virtual import sevensegment\n"
            "from luma.led_matrix.device import max7219\nsevensegment(max7219())",
        ),
    ],
)
def test_a_character_display_is_refused_by_name(folder, name, lines):
    _, errors = folder.host(lines, status=2)
    assert [name in line for line in errors if "character display" in line] == [True]


def test_only_the_vfds_own_bus_is_opened(folder):
    """Both the configured bus and one that the program hands to our device are luma's here."""
    folder.write(
        "site/spidev.py",
        """
        class SpiDev:
            def open(self, *place): print("spi", *place)
            def writebytes(self, data): pass
            def close(self): pass
        """,
    )
    folder.write("site/RPi/__init__.py", "")
    folder.write(
        "site/RPi/GPIO.py",
        """
        BCM = OUT = HIGH = LOW = 0
        def setup(pin, *more, **settings): print("pin", pin)
        def output(*values): pass
        def cleanup(*pins): pass
        def setmode(mode): global numbering; numbering = "chosen"
        """,
    )
    folder.write(
        "program.py",
        OLED,
        """
        import RPi.GPIO
        from luma.core.interface.serial import gpio_cs_spi
        from luma_noritake.device import gu128x18f

        serial = spi(port=1, device=1)
        print(RPi.GPIO.numbering)
        ssd1306(serial)
        gu128x18f(gpio_cs_spi(port=2, gpio_CS=9, gpio_DC=None, gpio_RST=None))
        """,
    )
    options = "-d", "gu128x18f", "-i", "gpio_cs_spi", "--gpio-chip-select", 7
    assert folder.run(*options, "program.py")[0] == [
        "chosen", "spi 0 0", "pin 7", "spi 2 0", "pin 9"
    ]  # fmt: skip


def test_one_call_does_the_same_even_after_the_imports(folder):
    pytest.importorskip("luma.oled")
    folder.write("own.py", source("late_stand_in"))
    output, errors = folder.run("own.py", command=[sys.executable])
    assert "--enlarje" in output[0]
    assert (output[1:], errors) == (["DeviceNotFoundError", "(56, 0, 64, 4) True"], [])
    assert folder.recorded_light
