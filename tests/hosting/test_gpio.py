"""Programs with buttons under `run`, through the real gpiozero."""

import os
import re
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from luma_noritake.errors import ArgumentError
from luma_noritake.hosting.script_options import parse_options
from luma_noritake.models import GU128X64D
from luma_noritake.options.config_update import updated_config
from luma_noritake.simulator.pty_server import PtyServer
from tests.hosting.programs import source
from tests.hosting.support import OLED, typed

#: Whichever host runs the tests, the program finds the one that the test names.
HOST = """
from luma_noritake.hosting import gpio
gpio.host_has_gpio = lambda: {}
"""
REAL_RPI_GPIO = source("printing_rpi_gpio")
FAN_AND_BUTTON = """
import RPi.GPIO as GPIO
GPIO.setmode(GPIO.BCM)
GPIO.setup(18, GPIO.OUT)
GPIO.setup(5, GPIO.IN)
GPIO.output(18, 1)
box(ssd1306(spi()))
"""
REAL = "--display", "gu128x64d", "--interface", "noop", "--write-only"


@pytest.fixture
def pc(folder):
    folder.write("site/sitecustomize.py", HOST.format(False))
    folder.write("site/RPi/__init__.py", "")
    folder.write("site/RPi/GPIO.py", "raise RuntimeError('This is no Raspberry Pi')")
    return folder


@pytest.fixture
def pi(folder):
    folder.write("site/sitecustomize.py", HOST.format(True))
    folder.write("site/RPi/__init__.py", "")
    folder.write("site/RPi/GPIO.py", REAL_RPI_GPIO)
    return folder


def test_keys_work_gpiozeros_buttons_and_encoders(pc):
    pc.write("vfd.conf", "--button=Up=17,27\n--button Down=27,17\n--button=a=4\n--button=q=9")
    program = source("gpiozero_buttons")
    options = "--output=out.png", "--config=vfd.conf", "--button=a=5", "--button=space=6"
    output, errors = typed(pc, "aA\x1b[A\x1b[A\x1b[Bz  q", program, *options)
    assert output == ["called", "called", "1", "2", "1", "polled", "polled", "False True"]
    assert len(errors) == 2
    assert "pins are fake" in errors[1]


@pytest.mark.parametrize("kind", ["Button", "ButtonBoard"])
def test_only_the_key_for_a_long_press_fires_when_held(pc, kind):
    keys = "--button=x=17", "--button=h=17:0.5", "--button=q=4"
    program = source("held_button").replace("gpiozero.Button(17", f"gpiozero.{kind}(17")
    assert typed(pc, "xxxqh", program, "--output=out.png", *keys)[0] == ["3 0", "4 1"]


@pytest.mark.parametrize(
    ("module", "factory", "option"),
    [
        ("native", "NativeFactory()", "--fake-gpio"),
        ("pigpio", "PiGPIOFactory(host='localhost')", "--fake-gpio"),
        ("lgpio", "LGPIOFactory(chip=0)", "--button=y=6"),
        ("rpigpio", "RPiGPIOFactory()", "--button=y=6"),
    ],
)
def test_a_named_pin_factory_gives_fake_pins(pc, module, factory, option):
    program = f"""
        import gpiozero.pins.{module}
        ssd1306(i2c())
        print(gpiozero.Button(17, pin_factory=gpiozero.pins.{module}.{factory}).wait_for_press(60))
    """
    assert typed(pc, "x", program, "--output=out.png", "--button=x=17", option)[0] == ["True"]


def test_keys_still_work_if_gpiozero_has_renamed_its_private_names(pc):
    shutil.copytree(Path(find_spec("gpiozero").origin).parent, pc.path / "site/gpiozero")
    for file in (pc.path / "site/gpiozero").glob("*.py"):
        text = file.read_text("utf-8")
        file.write_text(re.sub("_fire_activated|_active_event", r"\g<0>2", text), "utf-8")
    program = "import gpiozero\nb = gpiozero.Button(5)\nssd1306()\nprint(b.wait_for_press(60))"
    output, errors = typed(pc, "x", program, "--output=out.png", "--button=x=5")
    assert output == ["True"]
    assert sum("This version of gpiozero" in line for line in errors) == 2


def test_keys_work_rpi_gpio_through_stand_in(pc):
    program = source("rpi_gpio_buttons")
    output, errors = typed(pc, "rl\n\nq", program, command=[sys.executable])
    assert output == ["1 1 None", "turn 1", "turn 0", "11", "11", "7"]
    assert len(errors) == 1
    assert "pins are fake" in errors[0]


def test_a_menu_that_reads_again_as_soon_as_it_has_drawn_moves_by_one(pc):
    program = source("polling_menu")
    assert typed(pc, "ddq", program, "--output=out.png", "--button=d=5", "--button=q=6")[0] == ["2"]


@pytest.mark.skipif(os.name != "posix", reason="It needs a pty.")
def test_the_modules_keypad_presses_a_pin(pc):
    pc.write("keys.txt", "0x21 = Select")
    pc.write(
        "program.py",
        OLED,
        """
        from gpiozero import Button
        ssd1306(i2c())
        button = Button(5)
        print("ready", flush=True)
        print(button.wait_for_press(60))
        """,
    )
    with PtyServer(GU128X64D, key_scanning=True, auto_send=True) as module:
        link = "--display=gu128x64d", f"--serial-port={module.port}", "--auto-send"
        with pc.start(*link, "--keymap=keys.txt", "--button=select=5", "program.py") as process:
            assert process.stdout.readline() == "ready\n", process.stderr.read()
            module.press(0x21)
            assert process.communicate(timeout=120)[0] == "True\n"


def test_the_simulator_gives_idle_pins_and_says_so_once(pc):
    (pc.path / "site/RPi/GPIO.py").unlink()
    _, errors = pc.host(FAN_AND_BUTTON + "import gpiozero; assert not gpiozero.Button(6).value")
    assert len(errors) == 2
    assert "outputs drive nothing" in errors[0]


@pytest.mark.parametrize("program", [FAN_AND_BUTTON, "import gpiozero; gpiozero.LED(18)"])
def test_a_real_module_gets_fake_pins_only_when_asked(pc, program):
    pc.write("program.py", OLED, program, "\nssd1306(i2c())")
    _, [error] = pc.run(*REAL, "program.py", status=2)
    assert "--button" in error
    assert "--fake-gpio" in error
    assert "outputs drive nothing" in pc.run(*REAL, "--fake-gpio", "program.py")[1][0]


def test_a_program_that_can_do_without_pins_still_catches_its_librarys_error(pc):
    pc.write("program.py", OLED, "try: import RPi.GPIO\nexcept RuntimeError: ssd1306(i2c())")
    pc.run(*REAL, "program.py")


@pytest.mark.parametrize(
    ("options", "real", "notice"),
    [
        ([], ["real setup 18", "real setup 5", "real output 18"], "stands in"),
        (["--button=a=5"], ["real setup 18", "real output 18"], "other pins stay real"),
        (["--fake-gpio"], [], "outputs drive nothing"),
    ],
)
def test_on_a_pi_the_fan_stays_real(pi, options, real, notice):
    output, errors = pi.host(FAN_AND_BUTTON, *options)
    assert output == real
    assert notice in errors[0]


def test_on_a_pi_gpiozeros_own_factory_keeps_the_other_pins(pi):
    program = """
        from gpiozero import Button, Device, LED
        from gpiozero.pins.mock import MockFactory, MockPin
        Device.pin_factory = MockFactory()
        print(type(LED(18).pin) is MockPin, type(Button(5).pin) is MockPin)
        ssd1306(i2c())
    """
    assert pi.host(program, "--button=a=5")[0] == ["True False"]


def test_on_a_pi_a_broken_library_does_not_fake_the_fan(pi):
    pi.write("site/RPi/GPIO.py", "raise RuntimeError('Unknown board')")
    _, [error] = pi.host(FAN_AND_BUTTON, "--button=a=5", status=2)
    assert "GPIO 18" in error
    assert "Unknown board" in error


def test_the_vfds_own_pins_are_never_faked(pi):
    pi.write("program.py", OLED, FAN_AND_BUTTON)
    link = "--display=gu128x64d", "--interface=parallel", "--gpio=RPi.GPIO", "--parallel-enable=9"
    pins = "--parallel-pins=20,21,22,23,24,25,26,27"
    output, _ = pi.run(*link, pins, "--fake-gpio", "program.py")
    assert {"real setup 9", "real output 9"} <= set(output)
    assert "real setup 18" not in output


def test_a_program_without_pins_loads_none_of_this(pc):
    program = (
        "ssd1306(spi()); print([m for m in sys.modules if 'gpio.pin' in m or 'gpiozero' in m])"
    )
    output, errors = pc.host(program)
    assert (output, len(errors)) == (["[]"], 1)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        (["--button=Select=5"], "the terminal has no such key"),
        ([*REAL, "--button=Up=5"], "Its keys are 1 2 3 A"),
        ([*REAL, "--button=1=5"], "does not answer"),
        ([*REAL, "--display=gu140x32f-7003b", "--button=1=5"], "has no keypad"),
    ],
)
def test_a_key_that_cannot_come_is_refused(pc, options, advice):
    pc.write("program.py", OLED, "ssd1306(i2c())")
    assert advice in pc.run(*options, "program.py", status=2)[1][-1]


@pytest.mark.parametrize(
    "text",
    ["5", "a=", "=5", "a=28", "a=5,5", "a=1,2,3", "a=-1", "a=5:", "a=5:0", "a=5:61", "a=5,6:2"],
)
def test_a_malformed_button_is_refused(text):
    with pytest.raises(ArgumentError, match="--button"):
        parse_options([f"--button={text}"])


@pytest.mark.parametrize(
    ("text", "button"),
    [
        ("h=17:3", ("h", (17,), 3)),
        ("h = GPIO17 : 1.5s", ("h", (17,), 1.5)),
        (":=17", (":", (17,), None)),
        ("a=1:2=3", ("a=1:2", (3,), None)),
    ],
)
def test_a_button_may_give_the_length_of_its_press(text, button):
    assert parse_options([f"--button={text}"])["button"] == [button]


def test_buttons_survive_a_config_file_that_is_written_anew(folder):
    old = '--button Up=5,6\n--button="#=GPIO4"\n--button===7\n--fake-gpio\n'
    folder.write("new.conf", updated_config(old, {"display": "gu128x64d"}, was_read=False))
    options = parse_options([f"--config={folder.path / 'new.conf'}"])
    assert options["button"] == [("Up", (5, 6), None), ("#", (4,), None), ("=", (7,), None)]
    assert options["fake_gpio"]
