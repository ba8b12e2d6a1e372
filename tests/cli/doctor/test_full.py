"""Each assumption is broken in the simulator, named by the doctor, and avoided by its file."""

import pytest

from luma_noritake.simulator.wire.quirks import QUIRKS
from tests.cli.doctor.rig import KEYS
from tests.cli.doctor.test_pages import ROWS

GU, WIDE_GU, SMALL_GU, GW, SIGN = "gu128x64d", "gu240x64d", "gu128x18f", "gw128x32c", "gu96x8m"
GU7000, GU7000B, GU3900B = "gu140x16g-7003", "gu140x32f-7003b", "gu256x32d-3900b"


def case(quirk, display, names, lines, *options, **link):
    id = "-".join([quirk, display, *(f"{name}={value}" for name, value in link.items())])
    return pytest.param(
        quirk, display, set(names.split()), set(lines.split()), options, link, id=id
    )


CASES = [
    case("half-speed", GU, "picture-pace", "--slowdown=2"),
    case("half-speed", GU, "picture-pace", "--slowdown=2", buffered=True),
    case("half-speed", GU, "picture-pace", "--slowdown=2", bus="spi"),
    case("half-speed", GU, "picture-pace", "--slowdown=2", bus="i2c"),
    case("half-speed", GU, "picture-pace", "--slowdown=2", bus="parallel"),
    case("half-speed", GW, "text-pace", "--slowdown=2"),
    case("half-speed", SIGN, "picture-pace", "--slowdown=2", "--baudrate=19200", baudrate=19200),
    case("half-speed", GU7000, "picture-pace", "--slowdown=2"),
    case("half-speed", GU3900B, "picture-pace", "--slowdown=2"),
    case("slow-pictures", SMALL_GU, "picture-pace", "--slowdown=2"),
    case("slow-text", GU7000, "text-pace", "--slowdown=2"),
    case("slow-shapes", SMALL_GU, "shape-pace", "--slowdown=2"),
    case("slow-reset", GU7000, "reset-pace", "--slowdown=2"),
    case("slow-reset", SIGN, "reset-pace", "--slowdown=2"),
    case("slow-clear", GU3900B, "clear-pace", "--slowdown=2"),
    case("slow-clear", GU3900B, "clear-pace", "--slowdown=2", bus="parallel"),
    case("slow-lamp", GU7000, "lamp-pace", "--slowdown=2"),
    case("slow-lamp", GU3900B, "lamp-pace", "--slowdown=2", bus="parallel"),
    case("slow-boot", GW, "boot", "", "--gpio-reset=4", reset=True),
    case("small-buffer", GU7000B, "text-pace", "--slowdown=2"),
    case("late-adapter", SMALL_GU, "text-pace", "--latency=0.005"),
    case("inverted-busy", SMALL_GU, "busy-line", "--no-busy-high", "--busy=4"),
    case("mute", SMALL_GU, "replies", "--write-only", bus="spi"),
    case("checksum-skips-request", SMALL_GU, "checksum", "--no-verify", keys=KEYS),
    case("checksum-skips-pictures", SMALL_GU, "checksum", "--no-verify"),
    case("odd-size-reply", GU3900B, "replies", "--no-verify"),
    case("bottom-origin", GW, "origin", "--bottom-origin"),
    case("no-area-write", GU, "area-write", "--no-area-write"),
    case("no-area-write", SMALL_GU, "area-write", "--no-area-write"),
    case("low-thin-strips", SMALL_GU, "thin-strip", "--no-area-write"),
    case("no-pixel-images", GU7000B, "pixel-image", "--plain"),
    case("still-cursor", SMALL_GU, "cursor-advance", "--plain"),
    case("still-cursor", GW, "cursor-advance", "--plain"),
    case("mirrored-rows", SMALL_GU, "sideways", "--plain"),
    case("short-areas", GW, "shapes", "--plain --bitmaps"),
    case("swapped-pixels", GW, "pixels", "--plain --bitmaps"),
    case("no-pens", SMALL_GU, "pens", "--plain --bitmaps", firmware=2),
    case("long-lines", GW, "lines", "--bitmaps"),
    case("visible-filler", GU7000, "filler", "", "--repaint-every=60"),
    case("lasting-toggles", SIGN, "reset-toggles", "--persist"),
    case("other-characters", SMALL_GU, "characters", "--bitmaps"),
    case("other-characters", GU7000, "characters", "--bitmaps"),
    case("low-text", GW, "characters mini-widths character-cells", "--bitmaps"),
    case("see-through-text", SIGN, "character-cells", "--bitmaps"),
    case("wide-mini-font", SMALL_GU, "mini-widths", "--bitmaps"),
    case("numbered-keys", SMALL_GU, "key-codes", "", keys=KEYS),
    case("no-irq", SMALL_GU, "irq", "", "--irq=4", keys=KEYS),
]


@pytest.mark.parametrize(("quirk", "display", "names", "lines", "options", "link"), CASES)
def test_a_broken_assumption_is_named_and_avoided(rig, quirk, display, names, lines, options, link):
    made = rig(display, *options, quirks=[quirk], **link)
    made.doctor("--full")
    assert made.named("FAILS") == names, made.report
    assert lines <= made.lines
    documented = " ".join(ROWS[name] for name in names)
    assert all(line.partition("=")[0] in documented for line in lines)
    made.assert_right_with_config()


def test_a_port_that_keeps_the_last_key_is_named_and_cured_by_the_wire_advised(rig):
    made = rig(SMALL_GU, quirks=["lasting-keys"], keys=KEYS)
    made.doctor("--full")
    assert made.named("FAILS") == {"key-release"}
    assert "give --irq" in made.report
    made.assert_right_with_config("--irq=4")


def test_every_quirk_has_a_case():
    assert {case.values[0] for case in CASES} | {"lasting-keys"} == set(QUIRKS)


@pytest.mark.parametrize(
    ("display", "options", "link"),
    [
        (GU, ["--busy=4", "--irq=5", "--gpio-reset=6"], {"buffered": True, "keys": KEYS}),
        (WIDE_GU, ["--packets"], {"packets": True}),
        (WIDE_GU, ["--baudrate=19200"], {"bus": "parallel"}),
        (SMALL_GU, [], {"firmware": 2}),
        (GW, [], {}),
        (GW, [], {"bus": "spi"}),
        (SIGN, ["--address=5"], {}),
        ("gu112x16g-7003", [], {}),
        (GU7000B, [], {"bus": "i2c"}),
        ("gu256x64d-3100", [], {}),
        ("gu256x128c-3900b", [], {}),
    ],
)
def test_a_sound_module_passes_everything(rig, display, options, link):
    made = rig(display, *options, **link)
    made.doctor("--full")
    assert made.named("FAILS") == set(), made.report
    assert {"corners", "picture-pace", "characters"} <= made.named("holds") <= ROWS.keys()
    assert made.named("not tested") <= {"replies", "key-codes", "key-release"}
    assert not any(line.startswith(("--slow", "--plain", "--no-", "--bit")) for line in made.lines)
    # After /RES the driver pings a module until it has booted.
    assert made.simulator.overruns == 0 or made.simulator.has_reset
    # Two minutes, if a person takes six seconds over a picture.
    assert made.simulator.elapsed + 6 * len(made.seen) < 120


@pytest.mark.parametrize(
    ("quirk", "display", "option"),
    [("slow-boot", GW, "--gpio-reset=4"), ("visible-filler", GU7000, "--repaint-every=60")],
)
def test_an_option_that_rests_on_a_broken_assumption_is_left_out(rig, quirk, display, option):
    made = rig(display, option, "--rotate=2", quirks=[quirk])
    made.doctor("--full")
    assert option not in made.lines
    assert "--rotate=2" in made.lines


def test_only_a_pattern_that_fails_is_split(rig):
    sound = rig(SMALL_GU)
    sound.doctor("--full")
    broken = rig(SMALL_GU, quirks=["wide-mini-font"])
    broken.doctor("--full")
    assert len(broken.seen) == len(sound.seen) + 2


def test_a_second_run_keeps_the_file_of_the_first(rig):
    made = rig(GW, quirks=["half-speed", "bottom-origin", "swapped-pixels"])
    made.doctor("--full")
    first, made.options = made.lines, ["--config", str(made.config)]
    made.doctor("--full")
    assert made.lines == first >= {"--slowdown=2", "--bottom-origin", "--bitmaps"}


def test_a_wrong_first_picture_gives_a_report_and_no_file(rig):
    made = rig("gu140x32f-7003")
    made.operator.sees = lambda self, pattern: False
    made.doctor("--full", status=1)
    assert made.named("FAILS") == {"corners"}
    assert made.named("holds") == set()
    assert not made.config.exists()


@pytest.mark.parametrize("last", [0, 3])
def test_ctrl_c_claims_nothing_and_keeps_the_old_file(rig, last):
    made = rig(GU7000)
    made.config.write_text("--display=old\n")
    sees = made.operator.sees

    def interrupted(self, pattern):
        if len(made.seen) == last:
            raise KeyboardInterrupt
        return sees(self, pattern)

    made.operator.sees = interrupted
    made.doctor("--full", status=130)
    assert made.report.endswith("Stopped, so there is no result and no config file.\n")
    assert "holds" not in made.report
    assert made.lines == {"--display=old"}
