"""What the commands that keep running switch on: outages, and repaints that cannot be seen."""

import re
from itertools import pairwise

import pytest
from PIL import Image

from luma_noritake.cli.text.feed import Feed
from luma_noritake.cli.text.ticker import Ticker
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gw128x32c
from luma_noritake.errors import LinkError
from luma_noritake.interface import simulated, uart
from luma_noritake.native.fonts import Fonts
from luma_noritake.options import unattended
from luma_noritake.registry import find_device
from tests.cli.support import Adapter
from tests.native.test_batch import other_rom_shapes  # noqa: F401
from tests.soak.rig import Unpluggable, pass_time
from tests.support import assert_clean, assert_shows, noise, scene, sent

GU7000, GU3900B = map(find_device, ["GU140X32F-7003", "GU256X64D-3900B"])
WRITE_ONLY = {"answers": False}
LINKS = [
    (gu128x64d, {}),
    (gu128x64d, WRITE_ONLY),
    (gu128x18f, WRITE_ONLY | {"firmware": 2}),
    (gw128x32c, WRITE_ONLY),
    (GU7000, {}),
    (GU3900B, {}),
]


def left_alone(device):
    return unattended.open_unattended(None, lambda: device)


def wait(device, simulator, seconds):
    list(pass_time(device, simulator, seconds))


def draw_everything(device):
    device.contrast(100)
    device.display(noise(device.size))
    device.text((6, 0), "Door shut")
    device.text((36, 0), "open")
    device.text((70, 0), "9", device.fonts[-1] if device.height > 18 else "5x7")
    device.fill((12, 0, 17, 7))
    device.flush()


def looks_on_the_way(model, before, after):
    """Every picture and brightness that a module goes through while it takes ``after``."""
    twin, looks = simulated(), set()
    twin.attach(model)
    for place, byte in enumerate(before + after, 1):
        twin.write(bytes([byte]))
        twin.advance(0.2)
        if place >= len(before):
            glass = twin.snapshot()
            looks.add((glass.image.tobytes(), glass.brightness))
    return looks


@pytest.mark.usefixtures("other_rom_shapes")
@pytest.mark.parametrize(("kind", "link"), LINKS)
def test_the_default_repaint_cannot_be_seen_and_heals_a_power_cut(kind, link, start):
    device, simulator = start(kind, link)
    draw_everything(left_alone(device))
    before, picture, brightness = simulator.received, simulator.image, simulator.brightness
    with sent(simulator) as repaint:
        wait(device, simulator, 31)
    repaint = re.sub(b"\r{300,}", b"\r" * 300, repaint)  # More filler would only take time.
    assert b"open" in repaint
    assert len(repaint) > device.width * device.height // 10
    assert looks_on_the_way(kind.model, before, repaint) == {(picture.tobytes(), brightness)}
    assert_clean(simulator)
    simulator.power_cycle()
    simulator.advance(1)
    wait(device, simulator, 29)
    assert_shows(simulator, picture)
    assert simulator.brightness == brightness


def test_a_repaint_holds_a_frame_up_for_one_band_at_most(start):
    device, simulator = start(GU3900B, verify=False)
    left_alone(device).display(noise(device.size))
    counts = [len(simulator.received) for _ in pass_time(device, simulator, 25)]
    bursts = [later - earlier for earlier, later in pairwise(counts)]
    assert sum(bursts) > 256 * 8
    assert max(bursts) < 256 * 3


@pytest.mark.parametrize(
    ("kind", "draw"),
    [
        (gu96x8m, lambda device: device.text((0, 0), "Only a reset repaints")),
        (gu128x64d, lambda device: device.window(1).scroll("A ticker would start again")),
        (gu128x64d, lambda device: device.window(2).show()),
        (gu128x64d, lambda device: device.command(*b"Raw bytes would be erased")),
    ],
)
def test_there_is_no_default_repaint_where_it_would_show(kind, draw, start):
    device, simulator = start(kind, WRITE_ONLY, verify=False)
    draw(left_alone(device))
    with sent(simulator) as data:
        wait(device, simulator, 45)
    assert not data


def test_a_device_of_the_library_sends_nothing_unasked(start):
    device, simulator = start(GU7000, background=True)
    draw_everything(device)
    with sent(simulator) as data:
        wait(device, simulator, 45)
    assert not data


@pytest.mark.usefixtures("other_rom_shapes")
@pytest.mark.parametrize("background", [False, True])
@pytest.mark.parametrize("kind", [gu128x64d, gw128x32c, gu96x8m, GU7000])
def test_calls_go_on_during_an_outage_and_take_effect_after_it(kind, background, start, caplog):
    def draw(device):
        device.hide()
        device.display(scene(device.size))
        device.text((0, 0), "Hi")
        device.invert((40, 0, 60, 7))
        device.contrast(0)
        device.show()
        device.repaint()
        assert device.check()
        device.flush()

    reference, right = start(kind)
    draw(reference)
    with left_alone(kind(simulator := Unpluggable(), background=background)) as device:
        simulator.unplug(after=9)
        draw(device)
        wait(device, simulator, 3)
        with pytest.raises(LinkError, match="not come back"):
            unattended.require_display(device)
        simulator.is_plugged = True
        wait(device, simulator, 2)
        assert (simulator.image, simulator.brightness) == (right.image, right.brightness)
        unattended.finish(device)
    assert caplog.messages == [
        "Waiting for the display. The adapter has gone.",
        "The display works again.",
    ]


def test_a_still_picture_returns_with_the_adapter_and_not_only_with_the_next_repaint():
    with left_alone(GU7000(simulator := Unpluggable())) as device:
        device.display(scene(device.size))
        simulator.unplug()
        simulator.power_cycle()
        simulator.advance(1)
        simulator.is_plugged = True
        wait(device, simulator, 3)
        assert_shows(simulator, scene(device.size))


def test_an_eeprom_write_fails_during_an_outage_rather_than_pass_for_done():
    with left_alone(gu128x64d(simulator := Unpluggable())) as device:
        simulator.unplug()
        device.display(Image.new("1", device.size, 1))
        with pytest.raises(LinkError, match="has gone"):
            device.eeprom.lock()
    assert simulator.eeprom_writes == 0


def test_a_piped_ticker_that_cannot_be_checked_heals_between_two_passes(start):
    device, simulator = start(gu128x64d, WRITE_ONLY)
    repaint, repainted = device.repaint, []

    def repaint_if_blank():
        assert not simulator.image.getbbox()
        repainted.append(simulator.elapsed)
        repaint()

    class Pipe(Feed):
        ended = property(lambda self: simulator.elapsed > 40)

        def wait_for_message(self):
            if 5 < simulator.elapsed < 5.5:
                simulator.power_cycle()
                simulator.advance(1)
            simulator.advance(0.4)

    device.contrast(0)
    device.repaint = repaint_if_blank
    font = Fonts(device.model, device.height).find("5x7")
    Ticker(device, font, Pipe("The news goes on"), simulator.clock).run()
    assert len(repainted) > 1
    assert max(later - earlier for earlier, later in pairwise([0, *repainted])) < 30
    # Once the input has ended, the module goes on alone.
    simulator.advance(100)
    looks = [simulator.advance(0.7) or simulator.snapshot().image.tobytes() for _ in range(3)]
    assert (len(set(looks)), simulator.brightness) == (3, 1)


def test_a_vast_command_that_noise_has_started_is_ended_within_one_repaint(start):
    device, simulator = start(gu128x64d, WRITE_ONLY)
    left_alone(device).display(scene(device.size))
    wait(device, simulator, 35)
    # An area write of 255 columns of 255 rows.
    simulator.write(bytes.fromhex("1f 00 00 fe fe"))
    wait(device, simulator, 35)
    assert_shows(simulator, scene(device.size))


def test_an_adapter_that_drops_out_during_start_up_is_waited_for(tmp_path, caplog):
    with Adapter(tmp_path, gu128x18f.model) as adapter:
        bus, steps = uart(adapter.port), [adapter.unplug, lambda: None, adapter.plug_in]

        def open_device():
            steps.pop(0)()
            return gu128x18f(bus)

        with unattended.running(None, open_device) as device:
            device.display(noise(device.size))
            assert_shows(adapter.server, noise(device.size))
    assert len(caplog.messages) == 1
