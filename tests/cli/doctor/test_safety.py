"""Whatever the doctor is wrong about, nothing that it sends may write EEPROM or flash."""

import itertools

import pytest

from luma_noritake import models
from luma_noritake.cli.doctor import graphics, pace
from luma_noritake.cli.doctor.card import draw_test_card
from luma_noritake.cli.doctor.check import patterns
from luma_noritake.cli.doctor.device_under_test import DeviceUnderTest
from luma_noritake.cli.doctor.format_query import send_query
from luma_noritake.cli.doctor.sketch import RiskyPatternError, Sketch
from luma_noritake.driver.session.probes import Answer
from luma_noritake.interface import simulated
from luma_noritake.registry import devices, find_device
from luma_noritake.simulator.wire.uart import LineFormat, resample
from tests.support import assert_shows, sent

PARTS = [
    *devices(),
    *("gu144x16d-k610a8", "gu160x32d-k610a8", "gu180x32d-k610a4", "gu256x32d-k610a8"),
    *("gu112x16g-7003", "gu140x16g-7003b", "gu128x32d-7003b", "gu128x64f-7900", "gu160x80e-7900b"),
    *("gu280x16g-7000", "gu256x64d-3100", "gu320x32d-3900b", "gu384x32l-3900b", "gu512x32h-3900b"),
    *("gu128x128d-7203", "gu256x128c-d903m"),
]
#: From the datasheets: no command that writes EEPROM or flash can do without one of these.
STARTS_A_WRITE = {"gu": b"\x1b", "gw": b"\x1a", "sign": b"\x1c\xfe"}
SERIES = b"\x65\x69\x7c"


def risky(model, commands):
    data = b"".join(command.data for command in commands)
    return set(data) & set(STARTS_A_WRITE.get(model.family.value, SERIES))


@pytest.mark.parametrize("part", PARTS)
def test_no_pattern_for_pace_or_area_write_holds_a_byte_that_could_start_a_write(part, start):
    dut = DeviceUnderTest(start(find_device(part))[0])
    on_trial = [check for check in graphics.CHECKS if "area_write" in check.workaround]
    for group in pace.CHECKS, on_trial:
        for placed in patterns([each for each in group if each.applies(dut)], dut.model):
            sketch = Sketch(dut)
            for check, box in placed:
                check.draw(sketch, box)
            assert sketch.commands
            assert not risky(dut.model, sketch.commands)


@pytest.mark.parametrize("part", PARTS)
def test_the_card_is_safe_and_as_shown_on_every_glass(part, start):
    for rotate in range(4):
        device, simulator = start(find_device(part), rotate=rotate, bitmaps=rotate == 0)
        card, arrived = draw_test_card(device)
        assert_shows(simulator, card.picture)
        assert arrived is not False
        assert (simulator.overruns, simulator.undefined) == (0, [])


def test_a_pattern_that_could_start_a_write_is_never_sent(start):
    device, simulator = start(find_device("gu128x64d"))
    sketch = Sketch(DeviceUnderTest(device))
    with sent(simulator) as data, pytest.raises(RiskyPatternError):
        sketch.paint(sketch.grid.full, (0x1B, 0, 40, 7))
    assert not data + bytes(len(sketch.commands))


@pytest.mark.parametrize(
    ("bus", "slowness", "status"), [("spi", 3.9, 0), ("i2c", 3.9, 0), ("uart", 40, 1)]
)
def test_a_very_slow_module_without_area_write_gets_no_write(bus, slowness, status, rig):
    made = rig("gu128x64d", bus=bus, quirks=["no-area-write"])
    made.simulator.attach(models.GU128X64D)
    made.simulator.module().slowness = slowness
    made.doctor("--full", status=status)
    assert made.config.exists() == (status == 0)


def formats_of(model):
    return [LineFormat(*each) for each in itertools.product(model.baudrates, model.parities)]


@pytest.mark.parametrize(
    ("part", "packets"),
    [
        ("gu240x64d", False),
        ("gu240x64d", True),
        ("gu128x18f", False),
        ("gw128x32c", False),
        ("gu256x64d-3900b", False),
    ],
)
def test_no_mismatch_of_formats_turns_the_format_query_into_a_write(part, packets):
    kind = find_device(part)
    model, formats = kind.model, formats_of(kind.model)
    commands = kind._driver_class.format_query(model, packets).commands
    for host, module, drift in itertools.product(formats, formats, (0.98, 1, 1.02)):
        host = host._replace(baudrate=host.baudrate * drift)
        # A paced host leaves gaps between bytes, and a quick one none.
        for gaps in (False, True):
            bursts = [each.data[:40] for each in commands]
            bursts = [bytes([byte]) for burst in bursts for byte in burst[:8]] if gaps else bursts
            heard = bytes(each.byte for burst in bursts for each in resample(burst, host, module))
            if model.family is models.Family.GW:
                assert 0x1A not in heard, (host, module)
            elif model.family is models.Family.GU:
                after_escape = {
                    after for byte, after in itertools.pairwise(heard + b"\0") if byte == 0x1B
                }
                assert not after_escape & {*range(8), *b"DIKLMU"}, (host, module)
            else:
                assert_no_series_write(heard, host, module)


def assert_no_series_write(heard, *formats):
    """Only the request for the status may come through, of all that the hazards start with."""
    heard = heard.replace(b"\x1f\x28\x65\x40", b"")
    for start in b"\x1f\x28\x65", b"\x1f\x28\x69", b"\x1c\x7c\x4d", b"\x1f\x5e":
        assert start not in heard, formats


@pytest.mark.parametrize("part", ["gu256x32d-3900b", "gu256x32d-3100"])
def test_a_gu3000_at_another_rate_hears_no_write_from_the_doctor(part, rig):
    made = rig(part)
    made.doctor()
    # At the wrong rate the full test ends with its first picture.
    made.operator.sees = lambda self, pattern: False
    made.doctor("--full", status=1)
    # Long runs of filler add nothing but time.
    data = made.simulator.received.replace(bytes(64), b"")
    for rates in itertools.permutations(made.simulator.model.baudrates, 2):
        host, module = (LineFormat(rate, models.Parity.NONE) for rate in rates)
        heard = bytes(each.byte for each in resample(data, host, module))
        assert_no_series_write(heard, host, module)


@pytest.mark.parametrize("part", ["gu128x18f", "gw128x32c", "gu256x64d-3900b"])
def test_the_format_query_hears_a_module_only_at_its_own_rate(part):
    kind = find_device(part)
    model = kind.model
    for host, own in itertools.product(model.baudrates, repeat=2):
        line = simulated(baudrate=own)
        line.attach(model)
        line._wire.set_format(LineFormat(host, models.Parity.NONE))
        line.byte_time = line._wire.byte_time
        answer = send_query(kind._driver_class.format_query(model, False), line, model)
        assert (answer is Answer.HEARD) == (host == own)
        assert line.eeprom_writes == 0


def test_a_gu3900b_whose_replies_could_not_leave_it_is_not_asked():
    kind, line = find_device("gu256x64d-3900b"), simulated()
    line.attach(kind.model)
    line.lacks_handshake = lambda: True
    assert (
        send_query(kind._driver_class.format_query(kind.model, False), line, kind.model)
        is Answer.NONE
    )
    assert not line.received


@pytest.mark.parametrize("part", ["gu128x64d", "gw128x32c", "gu256x64d-3900b"])
def test_the_format_query_takes_no_echo_for_an_answer(part):
    kind = find_device(part)
    query = kind._driver_class.format_query(kind.model, False)
    assert query.interpret([command.data for command in query.commands]) is Answer.NONE
