"""The GU-7000 and GU-3000 on each of their buses, with the settings of their specifications."""

from contextlib import closing

import pytest
from luma.core.interface import parallel as luma_parallel
from luma.core.interface import serial as luma_serial

from luma_noritake import errors
from luma_noritake.device.controls import starting_gently
from luma_noritake.interface import i2c, parallel, spi, uart
from luma_noritake.registry import find_device
from luma_noritake.simulator import create_module
from luma_noritake.support.clock import VirtualClock
from tests.interface.kernel import (
    DATA,
    ENABLE,
    IRQ,
    MB,
    RES,
    SCK,
    SIN,
    assert_draws,
    paced,
    with_busy_pin,
)
from tests.interface.timed_port import TimedPort
from tests.support import noise

RS232, LOGIC, LATER = (find_device(f"GU140X16G-{end}") for end in ("7000", "7003", "7003B"))
GU3900 = find_device("GU256X16M-3900B")


def seconds_a_byte(device, clock, glass):
    """Draws text, and then times a frame of noise."""
    device.contrast(100)
    device.text((0, 0), "more than twelve")
    device.flush()
    started, picture = clock.now(), noise(device.size)
    device.display(picture)
    device.flush()
    taken = clock.now() - started
    assert glass().tobytes() == picture.tobytes()
    return taken / (device.width * device.height / 8)


def through_an_adapter(kind, rate, slowness=1, **options):
    module = create_module(kind.model, baudrate=rate)
    module.slowness = slowness
    with closing(TimedPort(module, VirtualClock(), jitter=1e-3, stale=1e-3)) as port:
        interface = uart(port, **options)
        interface.clock = port.clock
        with kind(interface) as device:
            pace = seconds_a_byte(device, port.clock, lambda: port.image)
    assert (module.overruns, module.undefined, module.eeprom_writes) == (0, [], 0)
    return pace


@pytest.mark.parametrize("kind", [RS232, LATER, GU3900])
@pytest.mark.parametrize("rate", [9600, 38400, 115200])
def test_with_no_busy_line_a_uart_keeps_the_pace_of_38400_baud(kind, rate):
    assert 1 <= through_an_adapter(kind, rate) / max(10 / rate, 260e-6) < 1.15


@pytest.mark.parametrize("kind", [RS232, LATER, GU3900])
@pytest.mark.parametrize("rate", [38400, 115200])
def test_cts_costs_little_and_carries_a_module_half_as_fast(kind, rate):
    # A buffer of 12 bytes must run empty every 3 ms, and the news of that takes up to 1 ms.
    most = 1.5 if kind is RS232 else 1.25
    assert through_an_adapter(kind, rate, busy="cts") < most * through_an_adapter(kind, rate)
    through_an_adapter(kind, rate, slowness=2, busy="cts")


@pytest.mark.parametrize(("kind", "busy_high"), [(RS232, False), (LOGIC, True)])
def test_the_suffix_gives_sbusys_polarity(kind, busy_high, board, caplog):
    wired = board(kind, "uart")
    with closing(TimedPort(wired.module, wired.clock)) as port:
        wired.busy_pin = lambda: port.cts != busy_high
        with kind(paced(uart(port, busy=MB), wired)) as device:
            seconds_a_byte(device, wired.clock, lambda: port.image)
    assert "polarity" not in caplog.text


def test_a_3900s_dsr_is_held_so_that_it_can_reply():
    class Handshaking(TimedPort):
        dtr = rts = False

        def read(self, size=1):
            return super().read(size) if self.dtr and self.rts else b""

    with closing(Handshaking(create_module(GU3900.model), VirtualClock())) as port:
        interface = uart(port, answers=True)
        interface.clock = port.clock
        with GU3900(interface) as device:
            assert device.answers


@pytest.mark.parametrize(("kind", "lsb_first"), [(LOGIC, True), (LATER, False)])
def test_the_suffix_gives_the_bit_order_and_the_clock_never_falls(kind, lsb_first, board):
    wired = board(kind, "spi", spi_mode=3, lsb_first=lsb_first)
    wired.spi.mode = 3
    interface = paced(spi(reset=RES), wired)
    assert wired.spi.mode == 3
    assert_draws(kind, interface, wired, False)
    assert wired.reset_pulses[0] >= 1e-3


@pytest.mark.parametrize(("kind", "resets"), [(LOGIC, 1), (LATER, 0)])
def test_commands_reset_only_a_port_that_took_the_rising_clock_for_a_bit(kind, resets, board):
    wired = board(kind, "spi", spi_mode=3, lsb_first=kind is LOGIC)
    wired.spi.mode = 0
    for _ in range(2):
        with starting_gently():
            kind(paced(spi(reset=RES), wired), persist=True).cleanup()
        assert wired.resets == resets


@pytest.mark.parametrize("lumas", [False, True])
def test_a_byte_has_raised_the_clock_before_the_reset(lumas, board):
    """A Pi 5 sets the clock's idle level only in a transfer that has a byte."""
    wired, resets_by_byte = board(LOGIC, "spi", not lumas, spi_mode=3, lsb_first=True), []
    wired.noise = lambda byte: resets_by_byte.append(wired.resets) or byte
    LOGIC(
        luma_serial.spi(gpio=wired, gpio_RST=RES) if lumas else paced(spi(reset=RES), wired)
    ).cleanup()
    assert resets_by_byte[:2] == [wired.resets - 1, wired.resets]


@pytest.mark.parametrize(
    ("kind", "options", "warns"),
    [
        (LOGIC, {}, True),
        (LOGIC, {"reset": RES}, False),
        (LATER, {"lsb_first": True}, True),
        (LATER, {}, False),
    ],
)
def test_synchronous_serial_without_a_reset_line_is_warned_of(kind, options, warns, board, caplog):
    wired = board(kind, "spi", spi_mode=3)
    paced(spi(**options), wired).attach(kind.model)
    assert ("Wire /RESET" in caplog.text) == warns


def test_a_7003b_may_be_jumpered_for_synchronous_serial(board):
    wired = board(LATER, "spi", spi_mode=3, lsb_first=True)
    assert_draws(LATER, paced(spi(lsb_first=True), wired), wired, False)


@pytest.mark.parametrize(
    ("options", "address"), [({}, 0x50), ({"address": 0x51}, 0x51), ({"address": 0x70}, 0x70)]
)
def test_i2c_takes_each_address_of_the_jumpers(options, address, board):
    wired = board(LATER, "i2c", i2c_address=address)
    assert_draws(LATER, paced(i2c(**options), wired), wired, False)
    assert not wired.smbus.read_byte.called


@pytest.mark.parametrize("kind", [RS232, GU3900])
def test_wr_rests_high(kind, board):
    wired = board(kind, "parallel")
    assert_draws(kind, paced(parallel(DATA, ENABLE, gpio=wired), wired), wired, False)
    assert wired.levels[ENABLE]


@pytest.mark.parametrize(
    ("kind", "bus", "menu"),
    [
        (LOGIC, "spi", {"spi_mode": 3, "lsb_first": True}),
        (LATER, "i2c", {"i2c_address": 0x50}),
        (RS232, "parallel", {}),
        (GU3900, "parallel", {"busy_high": False}),
    ],
)
@pytest.mark.parametrize("slowness", [0.5, 2])
def test_a_busy_pin_sets_the_pace(kind, bus, menu, slowness, board, caplog):
    wired = board(kind, bus, **menu)
    wired.module.slowness = slowness
    with kind(with_busy_pin(bus, wired, reset=RES if bus == "spi" else None)) as device:
        pace = seconds_a_byte(device, wired.clock, lambda: wired.image)
    assert (wired.module.overruns, caplog.text) == (0, "")
    assert (pace < 260e-6) == (slowness < 1)


LUMAS = {
    "synchronous": (
        LOGIC,
        {"bus": "spi", "spi_mode": 3, "lsb_first": True},
        lambda gpio: luma_serial.spi(gpio=gpio, gpio_RST=RES),
    ),
    "spi": (LATER, {"bus": "spi", "spi_mode": 3}, lambda gpio: luma_serial.spi(gpio=gpio)),
    "i2c": (LATER, {"bus": "i2c", "i2c_address": 0x50}, lambda gpio: luma_serial.i2c()),
    "6800": (
        RS232,
        {"bus": "parallel"},
        lambda gpio: luma_parallel.bitbang_6800(gpio, RS=7, E=ENABLE, PINS=DATA),
    ),
}


@pytest.mark.parametrize("name", LUMAS)
def test_lumas_own_interfaces_work_with_their_defaults(name, board):
    kind, menu, make = LUMAS[name]
    wired = board(kind, virtual=False, **menu)
    assert_draws(kind, make(wired), wired, False)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda gpio: LOGIC(spi(edge="falling")), "rising edge only"),
        (lambda gpio: LOGIC(spi(bus_speed_hz=8_000_000)), "at most 2000000"),
        (lambda gpio: LOGIC(spi(irq=IRQ)), "no /IRQ"),
        (lambda gpio: LOGIC(i2c()), "no i2c bus"),
        (lambda gpio: LOGIC(luma_serial.bitbang(gpio, SCLK=SCK, SDA=SIN)), r"mode 3.*spi\(\)"),
        (lambda gpio: RS232(parallel(DATA, ENABLE, edge="falling")), "as /WR rises"),
        (lambda gpio: GU3900(parallel(DATA, ENABLE, reset=RES)), "no reset pin"),
    ],
)
def test_what_cannot_work_is_refused_with_the_cure(make, message, board):
    wired = board(LOGIC, "spi")
    with pytest.raises(errors.UnsupportedError, match=message):
        make(wired)
    assert not wired.spi_calls
