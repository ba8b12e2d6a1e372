from types import SimpleNamespace

import pytest
from PIL import Image

from luma_noritake import errors
from luma_noritake.device import gu96x8m, gu96x8m_grid
from luma_noritake.interface import simulated, uart
from luma_noritake.simulator.pty_server import PtyServer
from tests.support import assert_clean, assert_shows, columns_of, lit, noise, on_glass, sent

SIZE = (96, 8)


def shown(simulator, address):
    return simulator.module(address).image().tobytes()


def test_each_address_gets_its_own_picture_and_zero_reaches_all():
    line = simulated()
    with (
        gu96x8m(line, address=1) as one,
        gu96x8m(line, address=30) as other,
        gu96x8m(line) as every,
    ):
        with sent(line) as data:
            one.display(columns_of(SIZE, b"\x1e"))
        assert data.startswith(bytes.fromhex("1e1e1e01"))
        other.display(noise(SIZE))
        assert shown(line, 1) == columns_of(SIZE, b"\x1e").tobytes()
        assert shown(line, 30) == noise(SIZE).tobytes()
        every.display(noise(SIZE, 1))
        assert shown(line, 1) == shown(line, 30) == noise(SIZE, 1).tobytes()
        other.display(noise(SIZE))
        assert shown(line, 30) == noise(SIZE).tobytes()
        assert_clean(line)


def test_toggles_stay_right_when_addresses_overlap():
    line = simulated()
    with gu96x8m(line, address=1) as one, gu96x8m(line, address=2), gu96x8m(line) as every:
        every.display(noise(SIZE))
        one.hide()
        every.hide()
        assert not lit(line.image)
        every.show()
        assert shown(line, 1) == shown(line, 2) == noise(SIZE).tobytes()


@pytest.mark.parametrize("background", [False, True])
def test_address_zero_shows_and_hides_without_wiping_anyone(background):
    line = simulated()
    every, one, two = (gu96x8m(line, address=each, background=background) for each in (0, 1, 2))
    with every, one, two:
        one.display(noise(SIZE, 1))
        two.display(noise(SIZE, 2))
        one.flush()
        two.hide()
        every.show()
        assert [shown(line, 1), shown(line, 2)] == [noise(SIZE, n).tobytes() for n in (1, 2)]
        one.negative()
        every.hide()
        two.repaint()
        assert not lit(line.image)
        every.negative(False)
        every.show()
        assert [shown(line, 1), shown(line, 2)] == [noise(SIZE, n).tobytes() for n in (1, 2)]


def test_signs_may_share_an_object_of_the_users_own():
    line = simulated()
    line.attach(gu96x8m.model)
    line.expect(1)
    line.expect(2)
    own = SimpleNamespace(
        data=lambda data: (line.write(bytes(data)), line.advance(0.05)), cleanup=list
    )
    with gu96x8m(own, address=1) as one, gu96x8m(own, address=2):
        one.display(noise(SIZE))
        assert (shown(line, 1), shown(line, 2)) == (noise(SIZE).tobytes(), bytes(96))


@pytest.mark.parametrize("rotate", range(4))
@pytest.mark.parametrize("background", [False, True])
def test_a_grid_is_one_luma_device(rotate, background):
    line = simulated()
    with gu96x8m_grid(line, [[5, 2], [3, 9]], rotate=rotate, background=background) as grid:
        grid.display(on_glass(noise((192, 16)), -rotate))
        grid.flush()
        assert_shows(line, noise((192, 16)))
        grid.hide()
        assert not lit(line.image)
        grid.show()
        grid.persist = True
    assert_shows(line, noise((192, 16)))
    assert_clean(line)


def test_a_shared_port_closes_with_its_last_sign():
    with PtyServer(gu96x8m.model, addresses=(1, 2)) as server:
        line = uart(server.port)
        one, two = gu96x8m(line, address=1), gu96x8m(line, address=2, persist=True)
        one.cleanup()
        two.display(Image.new("1", SIZE, 1))
        two.cleanup()
        uart(server.port).cleanup()
        assert len(lit(server.image)) == 96 * 8


@pytest.mark.parametrize("addresses", [[], [1, 1], [[1, 2], [3]], [0], [64], "12", 3])
def test_a_bad_grid_is_refused(addresses):
    with pytest.raises(errors.ArgumentError, match="address"):
        gu96x8m_grid(simulated(), addresses)


def test_a_bad_address_is_refused():
    with pytest.raises(errors.DeviceAddressError, match="1 to 63"):
        gu96x8m(simulated(), address=64)


def test_a_sign_keeps_its_slowdown_when_another_joins_the_line():
    def frame_seconds(slowdown):
        simulator = simulated()
        with (
            gu96x8m(simulator, address=1, slowdown=slowdown) as sign,
            gu96x8m(simulator, address=2),
        ):
            started = simulator.elapsed
            sign.display(noise(sign.size))
            return simulator.elapsed - started

    assert frame_seconds(2) > 1.8 * frame_seconds(1)
