"""`text` and `show`, watched on a module that an earlier program has left in some state."""

import sys

import pytest
from PIL import Image

from luma_noritake.cli import main
from luma_noritake.cli.bench.steadiness import SampledSimulator
from luma_noritake.device.controls import starting_gently
from luma_noritake.options import factory
from luma_noritake.picture.bitmap import Grid
from luma_noritake.registry import find_device
from tests.native.test_batch import other_rom_shapes  # noqa: F401
from tests.support import DANGEROUS, assert_clean, columns_of, lit, scene, sent

WRITE_ONLY = {"answers": False}
LINKS = [
    ("gu128x64d", {}),
    ("gu128x64d", {"bus": "spi", "packets": True, "reset": True}),
    ("gu128x64d", {"bus": "i2c", "buffered": True}),
    ("gu128x64d", {"bus": "parallel", "reset": True, **WRITE_ONLY}),
    ("gu240x64d", {"reset": True, **WRITE_ONLY}),
    ("gu128x18f", {}),
    ("gu128x18f", {"bus": "spi", "firmware": 2}),
    ("gw128x32c", {"reset": True}),
    ("gw128x32c", {"bus": "spi"}),
    ("GU140X32F-7003", {"reset": True}),
    ("GU140X32F-7903B", {"bus": "i2c"}),
    ("GU256X32D-3100", WRITE_ONLY),
    ("GU256X32D-3900B", {}),
]


class Module(SampledSimulator):
    """One module, on which commands run one after another."""

    def __init__(self, part, **link):
        super().__init__(**link)
        self.part, self.link, self.kind = part, link, find_device(part)
        self.attach(self.kind.model)
        self.grid = Grid(*self.kind.model.size)

    def run(self, command, *arguments):
        options = ["--display", self.part, "--interface", self.bus.value]
        options += [] if self.link.get("answers", True) else ["--write-only"]
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(factory, "open_bus", lambda *_: self)
            assert main([command, *options, *map(str, arguments)]) == 0
        return self.grid.pack(self.image)

    def alone(self, *command):
        """What the command leaves on a new module."""
        return Module(self.part, **self.link).run(*command)

    def watch(self, *command):
        """Every picture that the glass shows during the command."""
        self.start_watching(self.grid)
        self.run(*command)
        self._samplers.remove(self)
        return [bits for bits, _ in self.take_film()] + [self.grid.pack(self.image)]

    def feed(self, data):
        for byte in data:
            self.write(bytes([byte]))
            self.advance(0.007)
        self.advance(1)


def assert_steady(module, *command):
    before, *on_the_way, after = module.watch(*command)
    assert after == module.alone(*command)
    assert before & after
    assert not any((bits ^ before) & ~(before ^ after) for bits in on_the_way)


def saved(folder, size, seed):
    picture = scene(size, seed)
    picture.paste(1, (4, 4, 40, 14))
    picture.save(path := folder / f"{seed}.png")
    return path


@pytest.mark.usefixtures("other_rom_shapes")
@pytest.mark.parametrize(("part", "link"), LINKS)
def test_a_pixel_that_two_commands_agree_on_never_changes(part, link, tmp_path, caplog):
    module = Module(part, **link)
    module.run("text", "12:59 ♪ and more\nMonday")
    assert_steady(module, "text", "13:00 ♪\nMon")
    assert_steady(module, "show", saved(tmp_path, module.kind.model.size, 1))
    assert_steady(module, "text", "--align", "centre", "13:01 ♪ all the way along")
    assert_clean(module)
    assert not caplog.records


@pytest.mark.usefixtures("other_rom_shapes")
@pytest.mark.parametrize("part", ["gu128x64d", "gu128x18f"])
@pytest.mark.parametrize(
    "options", ["--font mini", "--plain", "--plain --bitmaps", "--negative", "--orbit 60"]
)
def test_nor_does_it_with_other_options(part, options):
    module = Module(part)
    module.run("text", *options.split(), "12:59 and more\nMONDAY")
    assert_steady(module, "text", *options.split(), "13:00\nMON")


@pytest.mark.parametrize("part", ["gu128x64d", "gw128x32c", "GU140X32F-7003"])
def test_a_dimmed_clock_does_not_flash(part, monkeypatch):
    module, levels = Module(part), set()
    module.run("text", "--brightness", 40, "12:59")
    dim, sample = module.brightness, module.sample
    monkeypatch.setattr(
        module, "sample", lambda glass, until: (levels.add(glass.brightness), sample(glass, until))
    )
    assert_steady(module, "text", "--brightness", 40, "13:00")
    assert levels == {dim}
    module.run("text", "13:01")
    assert module.brightness > dim


def test_an_animation_starts_over_the_last_picture(tmp_path):
    module = Module("gu128x64d")
    first, second = (Image.open(saved(tmp_path, (128, 64), seed)) for seed in (1, 2))
    # Pillow 9 cannot save an animation in mode "1".
    opening, *rest = first.convert("L"), second.convert("L")
    opening.save(tmp_path / "both.gif", save_all=True, append_images=rest, duration=20)
    module.run("show", tmp_path / "1.png")
    kept = module.grid.pack(first) & module.grid.pack(second)
    film = module.watch("show", tmp_path / "both.gif")
    assert all((kept & ~bits).bit_count() <= 7 for bits in film)
    assert film[-1] == module.grid.pack(second)


@pytest.mark.parametrize("piped", [b"13:00\nMonday\n", b""])
def test_a_pipe_replaces_the_old_screen_at_once(piped, monkeypatch, tmp_path):
    module = Module("gu128x64d")
    old = module.run("text", "12:59\nMonday")
    (tmp_path / "input").write_bytes(piped)
    with open(tmp_path / "input") as file:
        monkeypatch.setattr(sys, "stdin", file)
        film = module.watch("text")
    assert film[-1] == module.alone("text", piped.decode())
    assert not any(old & film[-1] & ~bits for bits in film)


@pytest.mark.parametrize(
    ("part", "left"),
    [
        # A scroll, a flash, a fade, a wide font, the XOR pen with a cursor, hex mode, and off.
        ("gu128x64d", "1b80 1b82 00007f07 1b90 2200 4142 00 1b81 1b82 00007f3f 1b86 ff"),
        ("gu128x64d", "1b9c 30 1b98 7b 1a 1b 1b48 1b46"),
        ("gu128x64d", "0f"),
        ("gu128x18f", "11 00007f11 1e 1a 63 1bf8"),
        ("gw128x32c", "13 00007f1f 1f 1b4c00 1b46"),
        # A blink, a window, large inverse text with a cursor mark, and off.
        ("GU140X32F-7003", "1f28611102101000 1f2877020101 1000010020000100 11 1f7703"),
        ("GU140X32F-7003", "1f2867400202 1f7201 1f4301 41 1f5801 1f28614000"),
        ("GU140X32F-7003B", "1f24 8c000000"),
        ("GU256X32D-3900B", "1f28670102 1f28670201 1f28674101 1f28670403 1f03 41 1f5800"),
    ],
)
def test_what_an_earlier_program_left_running_ends(part, left):
    module, command = Module(part), ("text", "Now `96 ♪")
    module.feed(bytes.fromhex(left))
    wanted = module.alone(*command)
    assert module.run(*command) == wanted
    for _ in range(4):
        module.advance(0.3)
        assert module.grid.pack(module.image) == wanted
    assert module.brightness == module.snapshot().brightest


def test_a_dark_glass_does_not_light_up_with_its_hidden_picture():
    module = Module("gu128x64d")
    module.feed(bytes.fromhex("11 00007f3f 1b46"))
    assert set(module.watch("text", "Hello")) == {0, module.alone("text", "Hello")}


def test_a_ticker_takes_the_old_text_away():
    module = Module("gu128x64d")
    module.run("text", "Old")
    module.run("text", "--scroll", "New")
    module.advance(1)
    assert {y // 8 for _, y in lit(module.image)} == {3}


def test_a_gu79xx_leaves_its_rewrite_mode_before_a_picture_is_sent():
    module = Module("GU140X32F-7903")
    module.feed(b"\x1c\x7c\x4d\xd0MODEIN")
    assert module.run("text", "Hello") == module.alone("text", "Hello")
    assert module.eeprom_writes == 1


@pytest.mark.parametrize(("part", "link"), LINKS)
def test_a_command_is_right_after_a_power_cycle_or_a_cut(part, link):
    module, command = Module(part, **link), ("text", "13:00 `♪")
    wanted = module.run(*command)
    module.power_cycle()
    module.advance(1)
    assert module.run(*command) == wanted
    with module.kind(module, persist=True, verify=False) as device, sent(module) as data:
        device.bitmap((96, 0), columns_of((12, 8), DANGEROUS))
        device.contrast(9)
        device.text((6, 0), "a`")
        device.hide()
    for cut in range(1, len(data), 7):
        module.feed(data[:cut])
        assert module.run(*command) == wanted, cut
    assert module.eeprom_writes == 0


@pytest.mark.parametrize("link", [{}, {"bus": "spi", "packets": True}, {"busy": True}])
def test_a_module_that_only_res_can_wake_gets_it(link, monkeypatch, caplog):
    module = Module("gu128x64d", reset=True, **link)
    pulse_reset = module.pulse_reset
    monkeypatch.setattr(module, "pulse_reset", lambda: (module.stick(False), pulse_reset()))
    module.stick()
    assert module.run("text", "Hello") == module.alone("text", "Hello")
    assert "does not answer" not in caplog.text


def test_another_programs_image_is_ended_although_res_is_wired():
    module = Module("GU256X64D-7000", reset=True)
    module.feed(bytes.fromhex("1f286611 0001 0800 01"))
    assert module.run("text", "Hello") == module.alone("text", "Hello")


def test_a_wider_spacing_is_undone_by_the_command_that_sets_it():
    module = Module("gu128x64d")
    module.run("text", "Hello")
    assert bytes.fromhex("1b 98 01") in module.received


def tall_bars_beside_text(device):
    for x in (4, 120):
        device.fill((x, 0, x + 7, 63))
        device.pixel((x, 22), False)
    device.text((40, 20), "a", "10x14")
    device.flush()


def a_ticker_between_two_texts(device):
    device.text((0, 0), "a", "10x14")
    device.window(1, (0, 56, 7, 63)).scroll(" ")
    device.text((40, 0), "b", "10x14")


@pytest.mark.parametrize(
    "draw", [tall_bars_beside_text, a_ticker_between_two_texts, lambda device: device.clear()]
)
def test_drawing_that_is_held_back_ends_as_it_would_have(draw, start):
    reference, right = start(find_device("gu128x64d"))
    draw(reference)
    module = Module("gu128x64d")
    module.run("text", "Old")
    with starting_gently(), module.kind(module) as device:
        draw(device)
        assert module.image.tobytes() == right.image.tobytes()


def test_a_floating_wire_does_not_pass_for_a_gws_complaints():
    module = Module("gw128x32c")
    read = module.read
    module.read = lambda *arguments: read(*arguments) + b"\x93E"
    with starting_gently(), module.kind(module) as device:
        device.display(scene(device.size))
        assert device.counters.recoveries == 0


def test_a_silent_module_is_still_reported(caplog):
    module = Module("gu128x64d", quirks=["mute"])
    module.run("text", "Hello")
    assert "does not answer" in caplog.text


def test_a_gw_that_was_never_reset_is_still_listened_to():
    module = Module("gw128x32c")
    with starting_gently(), module.kind(module) as device:
        device.display(picture := scene(device.size))
        module.power_cycle()
        module.advance(1)
        assert not device.check()
        assert module.image.tobytes() == picture.tobytes()
