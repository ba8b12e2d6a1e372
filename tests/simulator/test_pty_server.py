import sys

import pytest
import serial

from luma_noritake.models import GU96X8M, GU128X64D, GW128X32C, for_part
from luma_noritake.simulator.pty_server import PtyServer
from tests.simulator.bench import encode, lit, text

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ptys")


def test_clients_come_and_go_and_are_never_too_fast():
    with PtyServer(GU128X64D) as server:
        for word in b"Hello", b", pty":
            with open(server.port, "wb") as port:
                port.write(word)
        assert lit(server.image) == text(GU128X64D.fonts[1], "Hello, pty")
    assert (server.overruns, server.received) == (0, b"Hello, pty")


def test_a_3900b_draws_and_answers_on_a_pty():
    model = for_part("GU512X32H-3900B")
    with PtyServer(model) as server, serial.Serial(server.port, 38400, timeout=30) as port:
        port.write(encode("1f 28 64 10 01 ff 01 1f 00 1f 28 65 40 40"))
        assert (port.read(6), lit(server.image)) == (b"(e@512", {(511, 31)})


def test_a_strict_server_counts_early_bytes():
    with PtyServer(GU128X64D, strict=True) as server, serial.Serial(server.port, 19200) as port:
        port.write(b"AB")
        assert server.overruns == 1


@pytest.mark.parametrize("baudrate", [9600, 76800])
def test_replies_and_keys_reach_the_client(baudrate):
    with (
        PtyServer(GU128X64D, baudrate=baudrate, auto_send=True) as server,
        serial.Serial(server.port, baudrate, timeout=30) as port,
    ):
        port.write(bytes(400) + encode("1b 43"))
        assert port.read() == b"\x5e"
        server.press(0x42)
        assert port.read() == b"\x42"


def test_another_rate_garbles_both_ways():
    with PtyServer(GW128X32C) as server, serial.Serial(server.port, 9600, timeout=30) as port:
        server.power_cycle()
        assert port.read() not in (b"", b"R")
        port.write(b"\xff")
        assert server.undefined == ["unknown command FEH"]


@pytest.mark.parametrize(("client", "understood"), [(None, True), ("even", True), ("none", False)])
def test_parity(client, understood):
    with PtyServer(GU96X8M, parity="even", client_parity=client, addresses=(1, 2)) as server:
        with open(server.port, "wb") as port:
            port.write(encode("1e 1e 1e 02", b"Hi"))
        assert (lit(server.image) == text(GU96X8M.fonts[0], "Hi", 96)) == understood
