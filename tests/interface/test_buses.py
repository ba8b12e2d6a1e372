import errno
import os
import random
import sys
import types
from unittest.mock import Mock, create_autospec

import pyftdi.i2c
import pyftdi.spi
import pytest
import smbus2
from luma.core.interface import parallel as luma_parallel
from luma.core.interface import serial as luma_serial
from PIL import Image

from luma_noritake import errors
from luma_noritake.cmdline import get_device
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gu240x64d, gw128x32c
from luma_noritake.interface import i2c, parallel, spi
from luma_noritake.interface.spi_messages import Messages
from luma_noritake.support.installing import install_command
from tests.interface.kernel import DATA, ENABLE, IRQ, MB, RES, SCK, SIN, assert_draws, paced
from tests.support import columns_of, noise


@pytest.mark.parametrize("kind", [gu128x64d, gu128x18f, gw128x32c])
@pytest.mark.parametrize("edge", ["rising", "falling"])
@pytest.mark.parametrize("lsb_first", [False, True])
def test_spi(kind, edge, lsb_first, board):
    wired = board(kind, "spi", falling=edge == "falling", lsb_first=lsb_first)
    assert_draws(kind, paced(spi(1, 2, edge=edge, lsb_first=lsb_first), wired), wired, True)
    wired.spi.open.assert_called_once_with(1, 2)
    wired.spi.close.assert_called_once()


@pytest.mark.parametrize("bus", [spi, i2c])
@pytest.mark.parametrize("menu", [{}, {"buffered": True}, {"packets": True}], ids=str)
def test_the_buffer_and_packets(bus, menu, board):
    wired = board(gu240x64d, bus.__name__, **menu)
    assert_draws(gu240x64d, paced(bus(**menu), wired), wired, True)


@pytest.mark.parametrize("edge", ["rising", "falling"])
@pytest.mark.parametrize("style", ["gpiod", "RPi.GPIO"])
def test_parallel(edge, style, board):
    wired = board(gu128x64d, "parallel", falling=edge == "falling")
    interface = parallel(DATA, ENABLE, edge=edge, gpio=None if style == "gpiod" else wired)
    assert_draws(gu128x64d, paced(interface, wired), wired, False)


@pytest.mark.parametrize("bus", [spi, i2c])
def test_no_byte_is_early_on_the_real_clock(bus, board):
    wired = board(gu128x64d, bus.__name__, virtual=False)
    assert_draws(gu128x64d, bus(), wired, True)


@pytest.mark.parametrize(
    ("kind", "level", "options"),
    [
        (gu128x64d, True, {}),
        (gu128x64d, False, {"busy_high": False}),
        (gu128x18f, False, {}),
        (gw128x32c, True, {}),
    ],
)
def test_the_busy_line_and_reset(kind, level, options, board):
    wired = board(kind, "spi", busy_high=level)
    assert_draws(kind, paced(spi(busy=MB, reset=RES, **options), wired), wired, True)
    assert wired.resets == 1
    assert wired.request_lines.call_args.args == ("/dev/gpiochip4",)
    wired.request.release.assert_called_once()


@pytest.mark.parametrize("style", ["gpiod", "RPi.GPIO"])
def test_each_pulse_on_irq_is_a_key_and_nothing_is_polled_after_the_first(style, board):
    wired = board(gu128x64d, "spi")
    bus = paced(spi(irq=IRQ, gpio=None if style == "gpiod" else wired), wired)
    with gu128x64d(bus, verify=False) as device:
        assert device.keypad.get(timeout=0.05) is None
        for _ in range(3):
            wired.press(0x44)
            assert device.keypad.get(timeout=20).name == "9"
        device.flush()
        before = wired.spi_calls
        assert device.keypad.get(timeout=0.15) is None
        assert wired.spi_calls == before
    assert wired.released == [IRQ] if style == "RPi.GPIO" else wired.request.release.called


def test_keys_are_polled_where_edges_cannot_be_had(board, caplog):
    def refuse(pin, edge):
        raise RuntimeError("Failed to add edge detection")

    wired = board(gu128x64d, "spi")
    wired.add_event_detect = refuse
    with gu128x64d(paced(spi(irq=IRQ, gpio=wired), wired)) as device:
        wired.module.press(0x44, wired.clock.now(), hold=1)
        assert device.keypad.get(timeout=20).name == "9"
    assert "keys are polled" in caplog.text


@pytest.mark.parametrize("buffered", [False, True])
@pytest.mark.parametrize(
    ("spi_buffer", "most_calls"), [(4096, 48), (1024, 160), (None, 1100)], ids=str
)
def test_spi_hands_the_kernel_runs_as_long_as_it_takes(spi_buffer, most_calls, buffered, board):
    wired = board(gu128x64d, "spi", buffered=buffered)
    wired.spi_buffer = spi_buffer
    with gu128x64d(paced(spi(), wired)) as device:
        before = wired.spi_calls
        device.display(noise(device.size))
        assert device.check()
        assert wired.spi_calls - before <= most_calls
        assert wired.image.tobytes() == noise(device.size).tobytes()
    assert (wired.module.overruns, device.counters.recoveries) == (0, 0)


@pytest.mark.parametrize("descriptor", [None, -1])
def test_a_spidev_without_a_descriptor_gets_a_call_for_each_byte(descriptor, board):
    wired = board(gu128x18f, "spi")
    wired.spi.fileno.return_value = descriptor
    assert_draws(gu128x18f, paced(spi(), wired), wired, True)


def test_lumas_spi_sends_runs_too(board):
    wired = board(gu128x64d, "spi", virtual=False)
    with gu128x64d(luma_serial.spi(gpio=wired)) as device:
        before = wired.spi_calls
        device.display(noise(device.size))
        assert wired.spi_calls - before <= 48
        assert wired.image.tobytes() == noise(device.size).tobytes()


def test_a_real_kernels_refusal_of_a_message_is_understood():
    with open(os.devnull, "rb") as no_spi_device:
        messages = Messages(no_spi_device)
        assert messages.exchange(bytes(messages.longest), [1e-4] * messages.longest) == b""
    assert messages.longest == 1


@pytest.mark.parametrize("kind", [gu128x64d, gu128x18f, gw128x32c])
def test_a_slow_spi_clock_leaves_the_same_gaps(kind, board):
    wired = board(kind, "spi")
    assert_draws(kind, paced(spi(bus_speed_hz=20_000), wired), wired, True)


@pytest.mark.parametrize("code", [errno.ENODEV, errno.EIO])
def test_an_i2c_adapter_that_went_away_is_opened_again(code, board):
    wired = board(gu128x64d, "i2c")
    with gu128x64d(paced(i2c(), wired)) as device:
        wired.i2c_failure = code
        reopen, smbus2.SMBus.side_effect = smbus2.SMBus.side_effect, FileNotFoundError(2, "")
        for seed in range(2):
            with pytest.raises(errors.DisconnectedError):
                device.display(noise(device.size, seed))
        smbus2.SMBus.side_effect = reopen
        device.display(noise(device.size, 2))
        assert wired.image.tobytes() == noise(device.size, 2).tobytes()


def test_gpio_lines_that_went_away_are_claimed_again(board):
    wired = board(gu128x64d, "parallel")
    with gu128x64d(paced(parallel(DATA, ENABLE), wired)) as device:
        working = wired.request.set_values.side_effect
        wired.request.set_values.side_effect = OSError(errno.ENODEV, "No such device")
        with pytest.raises(errors.DisconnectedError, match="GPIO"):
            device.fill((0, 0, 9, 9))
        wired.request.set_values.side_effect = working
        device.fill((0, 10, 9, 19))
        assert wired.image.getbbox() == (0, 0, 10, 20)
        assert wired.request_lines.call_count == 2


@pytest.mark.parametrize("bus", [spi, i2c])
def test_faults_behind_a_real_interface_are_healed(bus, board):
    wired, chance = board(gu128x64d, bus.__name__), random.Random(1)
    with gu128x64d(paced(bus(), wired)) as device:
        for seed in range(8):
            picture = Image.new("1", device.size)
            picture.paste(columns_of((20, 8), range(32, 256), seed), (9, 9))
            damage = iter(
                [lambda byte: byte] * 15
                + [chance.choice([lambda byte: None, lambda byte: byte ^ 4])]
            )
            wired.noise = lambda byte, damage=damage: next(damage, int)(byte)
            device.display(picture)
            if seed % 4 == 3:
                wired.module.power_cycle(wired.clock.now())
                wired.clock.sleep_until(wired.clock.now() + 5)
            device.check()
            assert wired.image.tobytes() == picture.tobytes()
        assert device.counters.recoveries >= 8


def test_i2c_tries_again_after_a_nack_but_not_for_ever(board):
    wired = board(gu128x64d, "i2c")
    with gu128x64d(paced(i2c(), wired)) as device:
        wired.nacks = 3
        device.display(noise(device.size))
        assert wired.image.tobytes() == noise(device.size).tobytes()
        wired.nacks = 1000
        with pytest.raises(errors.DisconnectedError, match="0x38"):
            device.clear()
        assert wired.nacks > 980


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: gu128x64d(i2c(address=0x70)), errors.DeviceAddressError, "use 0x38"),
        (lambda: i2c(address="x"), errors.DeviceAddressError, "0x38"),
        (lambda: gu128x64d(luma_serial.i2c(address=0x70)), errors.DeviceAddressError, "use 0x38"),
        (lambda: gw128x32c(i2c()), errors.UnsupportedError, "no i2c bus.*uart, spi"),
        (lambda: gu96x8m(spi()), errors.UnsupportedError, "no spi bus.*uart"),
        (lambda: gu128x18f(parallel(DATA, ENABLE)), errors.UnsupportedError, "uart, spi"),
        (lambda: gu128x18f(luma_serial.i2c()), errors.UnsupportedError, "uart, spi"),
        (lambda: gu128x64d(luma_serial.pcf8574()), errors.UnsupportedError, r"parallel\(pins"),
        (lambda: gu128x64d("/dev/ttyUSB0"), errors.UnsupportedError, r"uart\('/dev/ttyUSB0'\)"),
        (lambda: gu96x8m(), errors.UnsupportedError, r"uart\("),
        (lambda: parallel(DATA[:4], ENABLE), errors.ArgumentError, "eight"),
        (lambda: parallel(DATA, ENABLE, packets=True), errors.UnsupportedError, "no packets"),
        (lambda: spi(busy=5, irq=5), errors.ArgumentError, "GPIO 5 is given twice"),
        (lambda: spi(busy="cts"), errors.ArgumentError, "GPIO number"),
        (lambda: spi(edge="up"), errors.ArgumentError, "rising, falling"),
        (lambda: spi(busy=5, gpio_chip="other"), errors.DeviceNotFoundError, "pinctrl-rp1"),
    ],
)
def test_what_cannot_work_is_refused_with_the_cure(make, error, message, board):
    wired = board(gu128x64d, "spi")
    with pytest.raises(error, match=message):
        make()
    assert not wired.spi_calls
    assert not wired.smbus.write_byte.called


@pytest.mark.parametrize(
    ("code", "error"),
    [
        (errno.ENOENT, errors.DeviceNotFoundError),
        (errno.EACCES, errors.DevicePermissionError),
        (errno.EBUSY, errors.DeviceInUseError),
    ],
)
def test_a_bus_that_will_not_open_is_named(code, error, board):
    wired = board(gu128x64d, "spi")
    wired.spi.open.side_effect = smbus2.SMBus.side_effect = wired.request_lines.side_effect = (
        OSError(code, "")
    )
    for make, name in (
        (spi, "spidev0.0"),
        (i2c, "i2c-1"),
        (lambda: parallel(DATA, ENABLE), "GPIO 2"),
    ):
        with pytest.raises(error, match=name):
            make()


def test_a_gpio_chip_that_may_not_be_searched_is_named_by_its_path(board, monkeypatch):
    board(gu128x64d, "parallel")
    monkeypatch.setattr(sys.modules["gpiod"], "Chip", Mock(side_effect=OSError(errno.EACCES, "")))
    with pytest.raises(errors.DevicePermissionError, match=r"on /dev/gpiochip0\. .* gpio group"):
        parallel(DATA, ENABLE)


def test_an_i2c_address_that_a_kernel_driver_holds_is_not_blamed_on_the_wiring(board):
    wired = board(gu128x64d, "i2c")
    wired.smbus.write_byte.side_effect = OSError(errno.EBUSY, "Device or resource busy")
    with pytest.raises(errors.DeviceInUseError, match=r"kernel driver .* 0x38.*-0038/") as caught:
        gu128x64d(paced(i2c(), wired))
    assert "wiring" not in str(caught.value)
    assert isinstance(caught.value, errors.DisconnectedError)


def test_silence_on_i2c_names_the_button(board):
    wired = board(gu128x64d, "i2c", i2c_address=None)
    with pytest.raises(errors.DisconnectedError, match="shipped set to SPI, and the button"):
        gu128x64d(paced(i2c(), wired))


@pytest.mark.parametrize(
    ("module", "make", "requirement"),
    [
        ("spidev", spi, "spidev"),
        ("pyftdi.spi", lambda: get_device(["--interface=ftdi_spi", "-dgu128x64d"]), "pyftdi"),
    ],
)
def test_a_missing_library_comes_with_the_command_that_installs_it(
    module, make, requirement, monkeypatch, capsys
):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises((errors.UnsupportedError, SystemExit)) as caught:
        make()
    assert install_command(requirement) in f"{caught.value}{capsys.readouterr().err}"


LUMAS = {
    "spi": ("spi", lambda gpio: luma_serial.spi(gpio=gpio, gpio_RST=RES)),
    "gpio_cs_spi": ("spi", lambda gpio: luma_serial.gpio_cs_spi(gpio=gpio, gpio_CS=8)),
    "bitbang": ("spi", lambda gpio: luma_serial.bitbang(gpio, SCLK=SCK, SDA=SIN)),
    "6800": ("parallel", lambda gpio: luma_parallel.bitbang_6800(gpio, RS=7, E=ENABLE, PINS=DATA)),
    "i2c": ("i2c", lambda gpio: luma_serial.i2c()),
    "none": ("i2c", lambda gpio: None),
}


@pytest.mark.parametrize("name", LUMAS)
def test_lumas_own_interfaces_work_with_their_defaults(name, board):
    bus, make = LUMAS[name]
    wired = board(gu128x64d, bus, virtual=False)
    assert_draws(gu128x64d, make(wired), wired, bus == "i2c")


def test_lumas_unusable_interfaces_are_refused(board):
    wired = board(gu128x64d, "parallel")
    for interface, cure in (
        (luma_parallel.bitbang_6800(wired), "parallel"),
        (luma_serial.bitbang(wired), "SCLK="),
    ):
        with pytest.raises(errors.UnsupportedError, match=cure):
            gu128x64d(interface)


def test_lumas_ftdi_spi(board, monkeypatch):
    wired = board(gu128x64d, "spi", virtual=False)
    controller = create_autospec(pyftdi.spi.SpiController, instance=True)
    port = controller.get_port.return_value = create_autospec(pyftdi.spi.SpiPort, instance=True)
    port.set_frequency.side_effect = lambda speed: setattr(wired.spi, "max_speed_hz", speed)
    port.write.side_effect = wired.spi.writebytes
    controller.get_gpio.return_value.width = 8
    monkeypatch.setattr(pyftdi.spi, "SpiController", lambda cs_count: controller)
    assert_draws(gu128x64d, luma_serial.ftdi_spi(), wired, False)
    controller.terminate.assert_called_once()


def test_lumas_ftdi_i2c(board, monkeypatch):
    wired = board(gu128x64d, "i2c", virtual=False)
    controller = create_autospec(pyftdi.i2c.I2cController, instance=True)
    port = create_autospec(pyftdi.i2c.I2cPort, instance=True)
    port.write.side_effect = lambda data: wired.i2c_write(
        *controller.get_port.call_args.args, *data
    )
    port.read.side_effect = lambda count: bytes([wired.i2c_read(0x38)])
    controller.get_port.return_value = port
    monkeypatch.setattr(pyftdi.i2c, "I2cController", lambda: controller)
    assert_draws(gu128x64d, luma_serial.ftdi_i2c(), wired, True)
    controller.terminate.assert_called_once()


def test_any_object_with_data_and_cleanup(board):
    wired = board(gu128x18f, "spi", virtual=False)

    class Homemade:
        cleanups = 0

        def data(self, values):
            for value in values:
                wired.module.receive(value, wired.clock.now())

        def cleanup(self):
            self.cleanups += 1

    homemade = Homemade()
    assert_draws(gu128x18f, homemade, wired, False)
    assert homemade.cleanups == 1


def test_gpiod_1_is_named_with_the_cure(monkeypatch):
    monkeypatch.setitem(sys.modules, "gpiod", types.ModuleType("gpiod"))
    monkeypatch.delitem(sys.modules, "gpiod.line")
    with pytest.raises(errors.UnsupportedError, match="install 'gpiod>=2'"):
        parallel(DATA, ENABLE)
