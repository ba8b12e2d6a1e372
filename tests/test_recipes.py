"""The page of recipes shows every example, and its OLED program runs on small glass."""

import re
import runpy
from pathlib import Path

from PIL import Image

from tests.cli.support import run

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
