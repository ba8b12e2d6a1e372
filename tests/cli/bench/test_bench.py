"""The benchmark's arithmetic, scenes and command. Nothing here depends on how fast it runs."""

import pytest
from PIL import Image, ImageDraw

from luma_noritake import registry
from luma_noritake.cli import main
from luma_noritake.cli.bench import baselines, host, scenes, speed, startup, steadiness
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gu240x64d, gw128x32c
from luma_noritake.interface import simulated
from luma_noritake.models import GU96X8M, GU128X64D, GU240X64D, GW128X32C

BYTE = 10 / 19200


@pytest.fixture(autouse=True)
def _brief(monkeypatch):
    monkeypatch.setattr(scenes, "FRAMES", 8)
    monkeypatch.setattr(speed, "_SAMPLES", 1)
    monkeypatch.setattr(speed, "_SHORTEST_SAMPLE", 1e-9)
    monkeypatch.setattr(host, "_VERIFY_SECONDS", 0)
    monkeypatch.setenv("COLUMNS", "80")


def dotted(size, *dots):
    image = Image.new("1", size)
    ImageDraw.Draw(image).point(dots, 255)
    return image


def baseline(method, model, frames, **wiring):
    simulator = simulated(**{"baudrate": 19200, **wiring})
    simulator.attach(model)
    return baselines.link_time(method, model, frames, simulator)


def save_strip(path, size=(96, 8), count=3, moving=True):
    dots = [(frame * 9 * moving, frame * size[1]) for frame in range(count)]
    path.parent.mkdir(exist_ok=True)
    dotted((size[0], size[1] * count), *dots).save(path)


@pytest.mark.parametrize(
    ("method", "model", "dots", "byte_count"),
    [
        ("full frame", GU128X64D, [], 8 * (3 + 2 + 128)),
        ("full frame", GU240X64D, [], 8 * (3 + 4 + 240)),
        # The length, 96, is a 60H and is doubled.
        ("full frame", GU96X8M, [], 2 + 3 + 96),
        ("row-span", GU128X64D, [], 0),
        ("row-span", GU128X64D, [(10, 7), (19, 0), (50, 8)], (5 + 10) + (5 + 1)),
        ("row-span", GU240X64D, [(0, 0), (128, 0)], 3 + 4 + 129),
        ("luma's diff", GU128X64D, [(10, 7), (19, 15), (100, 40)], 2 * (5 + 10) + (5 + 1)),
    ],
)
def test_baselines_count_their_bytes(method, model, dots, byte_count):
    frames = [dotted(model.size), dotted(model.size, *dots)]
    seconds = baseline(method, model, frames)
    assert seconds == pytest.approx(byte_count * BYTE)


def test_baselines_wait_for_the_gw():
    frames = [dotted((128, 32)), dotted((128, 32), (3, 3))]
    # Its buffer hides the wire behind the 5 ms of the write's last byte.
    assert baseline("row-span", GW128X32C, frames) == pytest.approx((3 + 3 + 2) * 50e-6 + 0.005)


def test_baselines_leave_spi_its_gaps_between_bytes():
    seconds = baseline("full frame", GU128X64D, [dotted((128, 64))] * 2, bus="spi")
    assert seconds == pytest.approx(8 * (5 * 150e-6 + 128 * 350e-6 + 133 * (80e-6 + 10e-6)))


def test_a_buffer_hides_the_headers_of_a_fast_link():
    frames = [dotted((128, 64))] * 2
    seconds = baseline("full frame", GU128X64D, frames, baudrate=38400, buffered=True)
    assert seconds == pytest.approx(8 * (5 * 150e-6 + 128 * 350e-6))


@pytest.mark.parametrize("kind", [gu128x64d, gu240x64d, gu128x18f, gw128x32c, gu96x8m])
def test_every_scene_moves_and_the_planner_keeps_up_with_row_span(kind):
    played = scenes.built_in(kind.model.size)
    assert played == scenes.built_in(kind.model.size)
    for name, frames in played.items():
        result = speed.measure(speed.Setup(kind), frames)
        assert result.link > 0, name
        assert result.lead("row-span") >= 0.99, name


def test_the_planner_is_well_ahead_on_what_people_show():
    setup = speed.Setup(gu128x64d)
    mean = speed.summary(speed.measure(setup, each) for each in scenes.built_in((128, 64)).values())
    assert mean.lead("row-span") > 2.5


@pytest.mark.parametrize(
    ("film", "found"),
    [
        ([(0b0000, 0.019), (0b0011, 1)], 0),
        ([(0b0000, 0.021), (0b0011, 1)], 0b0001),
        # The time adds up while a pixel stays wrong, and starts again once it has been right.
        ([(0b1000, 0.015), (0b1001, 0.015)], 0b1000),
        ([(0b0000, 0.015), (0b0001, 0.001), (0b0000, 0.015)], 0),
    ],
)
def test_blinking_is_read_from_a_film(film, found):
    assert steadiness.blinking(film, before=0b0101, after=0b0011) == found


def test_a_display_that_clears_before_each_frame_is_seen_to_strobe():
    class strobing(gu128x64d):
        def display(self, image):
            super().display(Image.new("1", self.size))
            super().display(image)

    # The last tile of the line is dark from the clear until the strip reaches it.
    frames = [dotted((128, 64), *((x, x % 8) for x in range(128)))] * 3
    seen = speed.steadiness(speed.Setup(strobing), frames)
    assert 90 < seen.blinking < 100
    assert seen.light < 0.1


@pytest.mark.parametrize("part", ["GU140X32F-7000", "gu512x32h-3900b"])
def test_any_part_number_is_measured_with_its_own_header(part):
    kind = registry.find_device(part)
    frames = [dotted(kind.model.size), dotted(kind.model.size, (130, 7), (139, 0), (50, 8))]
    seconds = baseline("row-span", kind.model, frames, baudrate=38400)
    assert seconds == pytest.approx(((15 + 10) + (15 + 1)) * 10 / 38400)
    assert speed.measure(speed.Setup(kind), frames).lead("row-span") > 0.99


def test_a_folder_of_sizes_is_played_and_charted(tmp_path, capsys):
    save_strip(tmp_path / "96x8" / "walk[b].png")
    save_strip(tmp_path / "96x8" / "still.png", moving=False)
    chart = tmp_path / "chart.png"
    assert main(["bench", str(tmp_path), "--display", "GU96x8M", "--chart", str(chart)]) == 0
    out = capsys.readouterr().out
    speeds, steady = out.split("Steadiness")
    assert "walk[b] 0 100%" in " ".join(steady.split())
    rows = {line.split()[0]: line.split()[1:] for line in speeds.splitlines() if line.strip()}
    # Two dots nine apart: two writes of five bytes, against one of fourteen, at 9600 baud.
    assert rows["walk[b]"][:2] == ["10.4", "96.0"]
    assert rows["walk[b]"][4:6] == ["14.6", "1.40"]
    assert rows["still"][:2] == ["0.0", "-"]
    assert "Worst scene against row-span: walk[b], 1.40" in out
    assert max(map(len, out.splitlines())) <= 80
    with Image.open(chart) as image:
        assert image.width == 1400


def test_a_scene_where_nothing_moves_has_no_mean(tmp_path, capsys):
    save_strip(tmp_path / "still.png", moving=False)
    assert main(["bench", str(tmp_path), "-d", "gu96x8m"]) == 0
    assert "geometric mean" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing"], "Cannot read the folder"),
        (["empty"], "no frame strips and no 128x64 folder"),
        (["narrow"], "is 96x24, which is not two or more 128x64 frames"),
        (["single"], "is 128x64, which is not two or more"),
        (["broken"], "as a picture"),
        (["--baudrate", "115200"], "cannot run at 115200 baud"),
        (["--interface", "spi", "--baudrate", "9600"], "has no baud rate"),
        (["--interface", "i2c", "-d", "gw128x32c"], "has no i2c bus"),
        (["--display", "gu128x64"], "Did you mean gu128x64d?"),
        (["--chart", "missing/chart.png"], "existing folder"),
        (["--memory", "0"], "10 frames or more"),
    ],
)
def test_bad_input_is_explained(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("empty", "broken"):
        (tmp_path / name).mkdir()
    (tmp_path / "broken" / "scene.png").write_text("not a picture")
    save_strip(tmp_path / "narrow" / "scene.png")
    save_strip(tmp_path / "single" / "scene.png", (128, 64), count=1)
    assert main(["bench", *arguments]) == 2
    out, err = capsys.readouterr()
    assert message in err
    assert not out


def test_verification_is_cheap(monkeypatch):
    monkeypatch.setattr(host, "_VERIFY_SECONDS", 10)
    assert 0 < host.verify_share(speed.Setup(gu128x64d), scenes.built_in((128, 64))["graph"]) < 0.02


def test_memory_is_read_ten_times(capsys):
    assert main(["bench", "--memory", "50", "-d", "gu96x8m"]) == 0
    counts = [line.split()[0] for line in capsys.readouterr().out.splitlines() if line.strip()]
    assert counts[-10:] == [str(count) for count in range(5, 55, 5)]


def test_frames_are_compared_by_their_sums(monkeypatch):
    monkeypatch.setattr(speed, "cpu_times", lambda kind, frames: (len(frames), 2))
    assert speed.total_cpu_times(gu128x64d, [[None] * 2, [None] * 11]) == (2 + 10 * 11, 11 * 2)


def test_cpu_compares_each_process_with_the_first(monkeypatch, capsys):
    pytest.importorskip("luma.oled")
    rounds = iter([9] * 6 + [0.1, 0.15, 0.3, 0.4, 0.05, 0.06] + [0.01] * 6)
    monkeypatch.setattr(startup, "ROUNDS", 3)
    monkeypatch.setattr(startup, "_cpu_time", lambda words: next(rounds))
    assert main(["bench", "--cpu"]) == 0
    *processes, frames = [row.split() for row in capsys.readouterr().out.splitlines() if "." in row]
    assert [row[-1] for row in processes] == ["1.00", "1.50", "3.00", "4.00", "0.50", "0.60"]
    assert float(frames[-1]) > 0
