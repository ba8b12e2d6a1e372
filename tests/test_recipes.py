"""The page of recipes shows every example, and the recipes that need other programs run."""

import os
import re
import runpy
import sys
from pathlib import Path

import pytest
from PIL import Image

from tests.cli.support import ENVIRONMENT, run

ROOT = Path(__file__).parent.parent


def test_every_example_is_a_recipe_with_a_picture():
    recipes = (ROOT / "docs/recipes.md").read_text("utf-8").split("\n## ")[1:]
    shown = {re.search(r"<!-- (examples/\S+):", each)[1] for each in recipes}
    examples = [*ROOT.glob("examples/**/*.py"), *ROOT.glob("examples/*.sh")]
    assert shown == {path.relative_to(ROOT).as_posix() for path in examples}
    assert all("](images/recipes/" in each for each in recipes)


def test_the_page_has_each_example_as_it_is_now():
    with_examples = runpy.run_path(str(ROOT / "docs/copy_examples.py"))["with_examples"]
    page = (ROOT / "docs/recipes.md").read_text("utf-8")
    assert with_examples(page) == page, "Run python docs/copy_examples.py"


def test_the_oled_program_keeps_its_width_on_32_rows(tmp_path):
    picture = tmp_path / "out.png"
    options = "-d", "GU140X32F-7003", "--output", picture, "--stop-after", 1
    run("run", *options, ROOT / "examples/oled/status.py")
    glass = Image.open(picture).convert("L").point(lambda level: 255 * (level > 150))
    # Scaled to 64x32, it would start 38 columns in.
    assert glass.getbbox()[0] < glass.width * 20 / 140


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a shell script on the PATH, in place of a program that a new machine lacks."""
    monkeypatch.setitem(ENVIRONMENT, "PATH", f"{tmp_path}{os.pathsep}{ENVIRONMENT['PATH']}")

    def install(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    install("luma-noritake", f'exec "{sys.executable}" -m luma_noritake "$@"')
    return install


def test_the_mqtt_recipe_shows_only_the_newest_message(install):
    # Like mosquitto_sub, this prints each message in the format of -F, where %p is the payload.
    install("mosquitto_sub", r"""for each in Old New; do echo "$4" | sed "s/%p/$each/"; done""")
    shown = run(ROOT / "examples/mqtt.sh", "mqtt://localhost/kitchen", command=["sh"])
    assert shown.stdout == run("text", "--font", "10x14", "--align", "centre", "New").stdout


def test_the_video_recipe_ends_on_the_last_frame(install, tmp_path):
    first, last = tmp_path / "first.ppm", tmp_path / "last.ppm"
    Image.new("RGB", (128, 64), "white").save(first)
    Image.radial_gradient("L").resize((128, 64)).convert("RGB").save(last)
    install("ffmpeg", f'cat "{first}" "{last}"')
    shown = run(ROOT / "examples/video.sh", "film.mp4", command=["sh"])
    assert shown.stdout == run("show", last, "--dither", "ordered").stdout


def test_the_pytest_recipe_passes():
    arguments = "-m", "pytest", "-p", "no:cacheprovider", ROOT / "examples/test_alarm_clock.py"
    assert "2 passed" in run(*arguments, command=[sys.executable]).stdout
