import pytest
from PIL import Image, ImageChops, ImageSequence

from luma_noritake.errors import ArgumentError
from luma_noritake.models import GU128X18F, GU128X64D, for_part
from luma_noritake.simulator.simulated import simulated
from luma_noritake.simulator.views import recorder
from tests.simulator.bench import attached, encode

FLASH = encode("1b 82 00 00 3f 3f 1b 86 ff")


def dot(picture, x, y, scale=6):
    return picture.convert("RGB").getpixel(((5 + x) * scale + 1, (5 + y) * scale + 1))


def durations(path):
    with Image.open(path) as gif:
        return [frame.info["duration"] for frame in ImageSequence.Iterator(gif)]


def test_each_eighth_of_a_gu7000s_brightness_looks_brighter():
    simulator, greens = attached(for_part("GU140X32F-7000")), []
    for level in range(1, 9):
        simulator.write(encode("1f 28 66 11 01 00 01 00 01 80 1f 58", bytes([level])))
        simulator.advance(1)
        greens.append(dot(simulator.render(6), 0, 0)[1])
    assert greens == sorted(set(greens))


def test_dots_are_blue_green_glow_and_dim():
    simulator = attached()
    simulator.write(encode("11 00 00 09 09"))
    bright = simulator.render()
    red, green, blue = dot(bright, 5, 5)
    assert red < blue < green
    assert green > 240 > dot(bright, 10, 5)[1] > dot(bright, 60, 5)[1]
    simulator.advance(1)
    simulator.write(encode("1b f9"))
    assert dot(bright, 10, 5)[1] < dot(simulator.render(), 5, 5)[1] < green


def test_the_picture_follows_the_models_pitch(tmp_path):
    attached(GU128X18F).save(tmp_path / "glass.png", scale=10)
    with Image.open(tmp_path / "glass.png") as picture:
        assert picture.size == (128 * 10 + 100, 18 * 12 + 100)


def test_a_gif_keeps_the_clocks_time_and_merges_equal_frames(tmp_path):
    simulator, path = simulated(), tmp_path / "flash.gif"
    with simulator.recording(path, fps=10, scale=6):
        simulator.attach(GU128X64D)
        simulator.write(FLASH)
        simulator.advance(1.45)
    assert durations(path) == [500, 500, 400]
    with Image.open(path) as gif:
        frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(gif)]
    assert [dot(frame, 5, 5)[1] > 200 for frame in frames] == [True, False, True]
    assert ImageChops.difference(frames[0], frames[2]).getbbox() is None


def test_a_still_glass_is_one_frame_however_long_it_stands(tmp_path):
    simulator = attached()
    with simulator.recording(tmp_path / "still.gif"):
        simulator.write(b"\x16")
        simulator.advance(1e7)
    assert len(durations(tmp_path / "still.gif")) == 1


def test_a_long_recording_keeps_its_end(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(recorder, "MOST_FRAMES", 5)
    simulator = attached()
    with simulator.recording(tmp_path / "long.gif", scale=1):
        simulator.write(FLASH)
        simulator.advance(10.25)
    assert len(durations(tmp_path / "long.gif")) == 5
    assert "last 5 frames" in caplog.text


def test_a_png_gets_the_last_picture_even_after_an_interrupt(tmp_path):
    simulator = attached()
    simulator.write(b"\x16")
    with pytest.raises(KeyboardInterrupt), simulator.recording(tmp_path / "last.png"):
        raise KeyboardInterrupt
    with Image.open(tmp_path / "last.png") as picture:
        assert picture.tobytes() == simulator.render().tobytes()


@pytest.mark.parametrize("name", ["film.mp4", "missing/film.gif"])
def test_a_bad_path_fails_before_anything_runs(tmp_path, name):
    with pytest.raises(ArgumentError, match="Cannot write"), attached().recording(tmp_path / name):
        pytest.fail("The block ran.")
    assert list(tmp_path.iterdir()) == []
