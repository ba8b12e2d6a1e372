"""The stand-in for RPi.GPIO takes the calls that the real library takes, on fake and real pins.

The real library here is rpi-lgpio, which Raspberry Pi OS installs as RPi.GPIO. Only lgpio, which
makes its calls to the kernel, is faked.
"""

import inspect
import sys
import warnings
from pathlib import Path
from types import ModuleType, SimpleNamespace
from unittest.mock import MagicMock

import pytest
from gpiozero.pins.mock import MockFactory

from luma_noritake.hosting.gpio import rpi_gpio
from luma_noritake.hosting.gpio.pin import Board

#: tox.ini installs it here, where no other test finds it.
RPI_LGPIO = Path(sys.prefix, "rpi-lgpio/RPi/GPIO/__init__.py")
INPUT, OUTPUT, OTHER_OUTPUT = 22, 5, 6


class Lgpio(MagicMock):
    """Remembers how each line is claimed, in the bits that lgpio reports."""

    def fake_chip(self):
        modes = {}

        def claim(mode):
            return lambda chip, line, *settings: modes.update({line: mode}) or 0

        self.gpio_claim_input, self.gpio_claim_output = claim(0x100), claim(0x202)
        self.gpio_claim_alert, self.gpio_free = claim(0x400), claim(0)
        self.gpio_get_mode = lambda chip, line: modes.get(line, 0)
        self.gpio_get_chip_info.return_value = 0, 54
        for name in ("gpiochip_open", "gpio_read", "gpio_write", "gpio_set_debounce_micros"):
            getattr(self, name).return_value = 0


@pytest.fixture
def lgpio(monkeypatch):
    if not RPI_LGPIO.exists():
        pytest.skip("rpi-lgpio is not installed as tox.ini does it.")
    lgpio = Lgpio()
    lgpio.fake_chip()
    monkeypatch.setitem(sys.modules, "lgpio", lgpio)
    monkeypatch.setenv("RPI_LGPIO_REVISION", "c03111")
    monkeypatch.setenv("RPI_LGPIO_CHIP", "0")
    return lgpio


def real_library():
    module = ModuleType("RPi.GPIO")
    exec(compile(RPI_LGPIO.read_text("utf-8"), RPI_LGPIO, "exec"), vars(module))
    return module


def stand_in(buttons=None, board=None):
    """Without ``buttons`` it is on a PC. With them it is on a Pi, whose other pins are real."""
    board = board or Board()
    pins = SimpleNamespace(
        board=board,
        buttons=buttons,
        fakes_all=False,
        require_permission_to_fake=lambda cause: None,
        pin=lambda number, cause: board.pin(number),
        pin_unless_real=lambda number: board.pin(number) if number in buttons else None,
    )
    module = real_library() if buttons else ModuleType("RPi.GPIO")
    rpi_gpio.load(module, lambda: buttons or __import__("no_such_library"), pins)
    return module


@pytest.fixture(params=["the real library", "a PC", "fake pins on a Pi", "real pins on a Pi"])
def gpio(request, lgpio):
    """Each test also runs on the real library, which shows that its calls are good ones."""
    buttons = {"fake pins on a Pi": [INPUT, OUTPUT, OTHER_OUTPUT], "real pins on a Pi": [4]}
    is_real = request.param == "the real library"
    gpio = real_library() if is_real else stand_in(buttons.get(request.param))
    gpio.setmode(gpio.BCM)
    gpio.setup(INPUT, gpio.IN, gpio.PUD_UP)
    gpio.setup([OUTPUT, OTHER_OUTPUT], gpio.OUT)
    return gpio


def public_names(owner):
    return {name: value for name, value in vars(owner).items() if not name.startswith("_")}


def call_like(real, ours, by_keyword, **values):
    """Call ``ours`` with a value for each parameter of ``real``."""
    names = [name for name in inspect.signature(real).parameters if name != "self"]
    arguments = {name: values[name] for name in names}
    return ours(**arguments) if by_keyword else ours(*arguments.values())


@pytest.mark.parametrize("by_keyword", [True, False])
def test_every_function_takes_the_arguments_of_rpi_lgpios(gpio, by_keyword):
    functions = {
        name: function
        for name, function in public_names(real_library()).items()
        if inspect.isfunction(function)
    }
    assert len(functions) >= 13
    values = {
        "new_mode": gpio.BCM, "direction": gpio.IN, "pull_up_down": gpio.PUD_UP, "initial": None,
        "value": 1, "edge": gpio.FALLING, "callback": print, "bouncetime": 10, "timeout": 1,
    }  # fmt: skip
    for name, function in functions.items():
        gpio.setup(INPUT, gpio.IN)
        gpio.remove_event_detect(INPUT)
        if name == "add_event_callback":
            gpio.add_event_detect(INPUT, gpio.FALLING)
        pin = OUTPUT if name == "output" else INPUT
        call_like(function, getattr(gpio, name), by_keyword, channel=pin, chanlist=pin, **values)


@pytest.mark.parametrize("by_keyword", [True, False])
def test_pwm_is_a_class_with_the_methods_of_rpi_lgpios(gpio, by_keyword):
    class Fan(gpio.PWM):
        pass

    real, values = real_library().PWM, {"channel": OUTPUT, "frequency": 50, "dc": 10}
    fan = call_like(real, Fan, by_keyword, **values)
    for name, method in public_names(real).items():
        call_like(method, getattr(fan, name), by_keyword, **values)
    assert isinstance(fan, gpio.PWM | None)


def test_the_constants_are_rpi_lgpios(lgpio):
    real, ours = real_library(), stand_in()
    numbers = {name: value for name, value in public_names(real).items() if type(value) is int}
    assert {name: getattr(ours, name) for name in numbers} == numbers
    assert ours.RPI_INFO.keys() == real.RPI_INFO.keys()


@pytest.mark.parametrize("buttons", [None, [INPUT], [4]])
def test_the_first_argument_also_has_its_names_in_the_original_rpi_gpio(lgpio, buttons):
    gpio = stand_in(buttons)
    gpio.setmode(gpio.BCM)
    gpio.setup(channel=INPUT, direction=gpio.IN)
    gpio.add_event_detect(gpio=INPUT, edge=gpio.FALLING)
    gpio.add_event_callback(gpio=INPUT, callback=print)
    gpio.cleanup(channel=INPUT)
    with pytest.raises(RuntimeError, match="setup"):
        gpio.input(INPUT)


@pytest.mark.parametrize("channels", [range(7, 9), {7, 8}, {"a": 7, "b": 8}.values(), ["7", 8.0]])
def test_any_collection_of_channels_will_do(gpio, channels):
    gpio.setup(channels, gpio.OUT)
    gpio.output(channels, (level for level in (1, 0)))
    assert gpio.gpio_function(7) == gpio.gpio_function(8) == gpio.OUT
    gpio.cleanup(channels)
    assert gpio.gpio_function(7) == gpio.gpio_function(8) == gpio.IN


def test_the_same_edge_may_be_asked_for_again_but_no_other(gpio):
    gpio.add_event_detect(INPUT, gpio.FALLING)
    assert gpio.wait_for_edge(INPUT, gpio.FALLING, timeout=1) is None
    gpio.add_event_detect(INPUT, gpio.FALLING, print)
    with pytest.raises(RuntimeError, match="edge"):
        gpio.add_event_detect(INPUT, gpio.RISING)


def test_cleanup_does_not_warn_that_only_fake_pins_were_set_up(gpio):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        gpio.cleanup()
    assert (caught, gpio.getmode()) == ([], None)


def test_a_real_pins_pwm_reaches_the_chip(lgpio):
    gpio = stand_in([INPUT])
    gpio.setmode(gpio.BCM)
    gpio.setup(OUTPUT, gpio.OUT)
    gpio.PWM(OUTPUT, 50).start(25)
    lgpio.tx_pwm.assert_any_call(0, OUTPUT, 50, 25)


def test_each_place_on_the_header_has_the_gpio_that_gpiozero_gives_it():
    header = MockFactory(revision="c03111").board_info.headers["J8"].pins
    expected = {place: pin.name for place, pin in header.items() if pin.name.startswith("GPIO")}
    board = Board()
    gpio = stand_in(board=board)
    gpio.setmode(gpio.BOARD)
    gpio.setup(expected, gpio.IN)
    assert len(expected) == 28
    assert [f"GPIO{number}" for number in board.pins] == list(expected.values())
