import os

import pytest

from luma_noritake.device import gu128x64d
from luma_noritake.errors import ArgumentError
from luma_noritake.interface import simulated, spi
from luma_noritake.interface.trace import Event, Header, Kind, TraceWriter, read_trace
from luma_noritake.models import Bus, Parity
from luma_noritake.simulator import create_module
from tests.support import noise

VERSION_1 = """luma_noritake trace 1
{"part_number": "GU128x64D-K610A8", "bus": "uart", "baudrate": 19200, "parity": "even", \
"byte_time": 0.00057, "buffered": false, "packets": false, "auto_send": true}
0.000000000 reset
0.031 sent 1b43
0.033 received 435e
0.034 buffered
"""


def written(tmp_path, text):
    (tmp_path / "trace").write_bytes(text.encode())
    return tmp_path / "trace"


def data_of(events, kind):
    return b"".join(event.data for event in events if event.kind is kind)


def test_both_directions_are_on_disk_before_the_device_is_closed(start, tmp_path):
    device, simulator = start(gu128x64d, {"reset": True}, trace=tmp_path / "trace")
    device.display(noise(device.size))
    header, events = read_trace(tmp_path / "trace")
    events = list(events)
    assert header[:3] == ("GU128x64D-K610A8", Bus.UART, 19200)
    assert events[0].kind is Kind.RESET
    assert data_of(events, Kind.SENT) == simulator.received
    assert data_of(events, Kind.RECEIVED).endswith(b"\x5e")
    assert events[-1].at == pytest.approx(simulator.elapsed, abs=0.15)


@pytest.mark.parametrize("buffered", [False, True])
def test_the_times_of_spi_runs_give_the_picture_again(buffered, tmp_path, monkeypatch):
    from luma_noritake.support.clock import VirtualClock
    from tests.interface.kernel import Board, paced

    wired = Board(monkeypatch, gu128x64d.model, "spi", VirtualClock(), buffered=buffered)
    with gu128x64d(paced(spi(), wired), trace=tmp_path / "trace", persist=True) as device:
        device.display(noise(device.size))
    header, events = read_trace(tmp_path / "trace")
    events = list(events)
    assert any(event.kind is Kind.BUFFERED for event in events) == buffered
    module = create_module(gu128x64d.model, "spi", buffered=buffered)
    for at, kind, data in events:
        if kind is Kind.SENT:
            module.receive(data[0], at + header.byte_time)
    assert module.image(at + 1).tobytes() == noise(device.size).tobytes()


@pytest.mark.parametrize(
    "text",
    [
        VERSION_1,
        VERSION_1 + "0.04 sent 1",
        VERSION_1.rstrip(),
        "\ufeff" + VERSION_1.replace("\n", "\r\n") + "\r\n",
    ],
    ids=["whole", "cut by a crash", "no final newline", "saved on Windows"],
)
def test_version_1_is_read(text, tmp_path):
    header, events = read_trace(written(tmp_path, text))
    assert header == ("GU128x64D-K610A8", Bus.UART, 19200, Parity.EVEN, 0.00057, False, False, True)
    assert list(events) == [
        Event(0, Kind.RESET),
        Event(0.031, Kind.SENT, b"\x1bC"),
        Event(0.033, Kind.RECEIVED, b"C\x5e"),
        Event(0.034, Kind.BUFFERED),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no trace"),
        ("--display=gu128x64d\n", "no trace"),
        (VERSION_1.replace("trace 1", "trace 2"), "version '2'.*Upgrade"),
        (VERSION_1.replace('"uart"', '"usb"'), "line 2"),
        ("luma_noritake trace 1\n[]\n", "line 2"),
        ("luma_noritake trace 1\n" + "[" * 50_000 + "\n", "line 2"),
        (VERSION_1.replace("1b43", "1b4"), "line 4"),
        (VERSION_1.replace("0.033", "nan"), "line 5"),
        (VERSION_1 + "1 sent " + "00" * 40_000 + "\n", "line 7"),
    ],
    ids=lambda text: text[-12:],
)
def test_a_bad_trace_is_refused_by_its_line(text, message, tmp_path):
    with pytest.raises(ArgumentError, match=message):
        list(read_trace(written(tmp_path, text)).events)


@pytest.mark.parametrize("name", ["absent/trace", ".", "vfd.conf"])
def test_a_bad_path_is_refused_before_any_byte_and_no_other_file_is_lost(name, tmp_path):
    (tmp_path / "vfd.conf").write_text("--display=gu128x64d\n")
    simulator = simulated()
    with pytest.raises(ArgumentError, match="Choose another path"):
        gu128x64d(simulator, trace=tmp_path / name)
    assert simulator.received == b""
    assert (tmp_path / "vfd.conf").read_text() == "--display=gu128x64d\n"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_a_trace_that_can_no_longer_be_written_ends_with_one_warning(tmp_path, caplog):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    writer = TraceWriter(tmp_path / "pipe", Header("", None, None, Parity.NONE, 0, *[False] * 3))
    os.close(reader)
    for at in range(3):
        writer.add(Event(at, Kind.SENT, b"A"))
    assert caplog.text.count("ends here") == 1


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_named_before_any_byte():
    simulator = simulated()
    with pytest.raises(ArgumentError, match="No space left"):
        gu128x64d(simulator, trace="/dev/full")
    assert simulator.received == b""


def test_a_named_pipe_needs_a_reader(tmp_path, monkeypatch):
    monkeypatch.setattr("luma_noritake.interface.trace._READER_SECONDS", 0)
    os.mkfifo(pipe := tmp_path / "pipe")
    with pytest.raises(ArgumentError, match="nothing is reading that pipe"):
        gu128x64d(simulated(), trace=pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        gu128x64d(simulated(), trace=pipe).cleanup()
        assert reader.readline() == b"luma_noritake trace 1\n"
