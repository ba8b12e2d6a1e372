"""The examples and the code in the docs run, and the table of commands is whole."""

import inspect
import logging
import re
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from luma.core.device import device as luma_device
from PIL import Image

from luma_noritake import cli, interface
from luma_noritake.device import gu96x8m, gu128x18f, gu128x64d, gu240x64d, gu3900, gu7000, gw128x32c
from luma_noritake.interface import simulated
from luma_noritake.models import Bus
from tests import fonts
from tests.cli.support import run
from tests.support import noise, sent

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCKS = {
    f"{page.name}:{number}": block
    for page in PAGES
    for number, block in enumerate(
        re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.S | re.M), 1
    )
    if page.name != "recipes.md"  # Its programs are the examples, which have their own tests.
}


EXAMPLES = [path.name for path in sorted(ROOT.glob("examples/*.py")) if not path.match("test_*")]
SMALL_PROJECTS = ["now_playing.py", "alarm_clock.py --alarm 7:30"]


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    """The examples mostly sleep, so they all run at once."""
    folder = tmp_path_factory.mktemp("examples")
    with ThreadPoolExecutor(len(EXAMPLES + SMALL_PROJECTS)) as pool:

        def start(line, *options):
            name, *words = *line.split(), *options, "--stop-after", 3
            return pool.submit(run, ROOT / "examples" / name, *words, command=[sys.executable])

        return SimpleNamespace(
            folder=folder,
            recorded={each: start(each, "--output", folder / f"{each}.png") for each in EXAMPLES},
            low={each: start(each, "--display", "GU140X32F-7003") for each in SMALL_PROJECTS},
        )


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_example_draws_on_the_simulator(example, examples):
    if example == "own_font.py":
        fonts.packaged("dejavu")
    examples.recorded[example].result()
    picture = Image.open(examples.folder / f"{example}.png")
    assert picture.convert("L").getextrema()[1] > 90  # Some dim at night.


@pytest.mark.parametrize("project", SMALL_PROJECTS)
def test_the_small_projects_fill_a_low_glass_of_the_series(project, examples):
    result = examples.low[project].result()
    assert not result.stderr
    assert len({line for line in result.stdout.splitlines() if line.strip()}) > 6


@pytest.mark.parametrize("name", BLOCKS)
def test_the_code_in_the_docs_runs(name, monkeypatch, tmp_path):
    """A simulator replaces each bus, and a key is pressed for code that waits for one."""
    simulators = []

    def simulating(bus):
        def make(*arguments, **options):
            inspect.signature(real[bus]).bind(*arguments, **options)
            menu = {
                key: options[key] for key in ("buffered", "packets", "auto_send") if key in options
            }
            simulators.append(Pressed(bus=bus, **menu))
            return simulators[-1]

        return make

    class Pressed(simulated):
        def expect_keys(self):
            self.press(0x11)
            self.press(0x48)

    real = {name: getattr(interface, name) for name in interface.__all__}
    for bus in ("uart", "spi", "i2c", "parallel"):
        monkeypatch.setattr(interface, bus, simulating(bus))
    monkeypatch.chdir(tmp_path)
    Path("vfd.conf").write_text("--display=gu128x64d\n--serial-port=/dev/ttyUSB0\n")
    monkeypatch.setattr(sys, "argv", ["program", "--output", "out.png"])
    namespace = {"__name__": "__main__"}
    exec(compile(BLOCKS[name], name, "exec"), namespace)
    for value in namespace.values():
        if isinstance(value, luma_device):
            value.cleanup()
    assert all(each.undefined == [] and not each.overruns for each in simulators)


def test_every_link_in_the_docs_leads_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_no_page_has_a_directive_that_plain_markdown_would_show_as_code():
    assert [page.name for page in PAGES if "```{" in page.read_text("utf-8")] == []


def test_the_list_of_options_has_all_that_each_commands_help_has(capsys):
    extension = runpy.run_path(str(ROOT / "docs/option_list.py"))
    assert extension["MARK"] in (ROOT / "docs/options.md").read_text("utf-8")
    listed = set(re.findall(r"--[a-z][\w-]*", extension["as_markdown"]()))
    for command in cli.COMMANDS:
        with pytest.raises(SystemExit):
            cli.main([command, "--help-all"])
        flags = set(re.findall(r"^  (?:-\w.*?, )?(--[\w-]+)", capsys.readouterr().out, re.M))
        assert flags - listed == {"--help"}, command


def _codes(text):
    return {bytes.fromhex(code) for code in text.split(",")}


#: The first bytes of every command, from the datasheets' tables. A range is named by its first.
GU = _codes(
    "01,08,09,0a,0b,0c,0d,0e,0f,10,11,12,13,14,15,16,17,18,19,1a,1c,1d,1e,1f,20,60,"
    "1b00,1bf9,1b4d,1b4c,1b55,1b43,1b50,1b46,1b48,1b42,1b49,1b44,1b4f,1b52,1b4b"
)
WINDOWS = _codes(
    "1b80,1b81,1b82,1b83,1b84,1b85,1b86,1b87,1b88,1b89,1b8d,1b8e,1b8f,1b90,1b91,1b98,1b9a,1b9c,1b9f"
)
DATASHEETS = {
    gu128x64d: GU | WINDOWS | {b"\x00"},
    gu240x64d: GU | WINDOWS,
    gu128x18f: GU,
    gw128x32c: _codes(
        "00,10,11,12,13,14,15,16,17,18,19,1a,1c,1d,1e,1f,20,1b41,1b46,1b4c,1b4d,1b4f,1b52"
    ),
    gu96x8m: _codes("10,11,12,13,14,15,16,17,18,19,1a,1c,1d,1e1e1efe,1e1e1eff,1e1e1e00,20,e0,60"),
}


def after_cursor(command):
    """A cursor move travels with what is drawn there."""
    return command[{0x10: 3, 0x15: 2}.get(command[0], 0) :]


def table_rows(kind):
    """(code, call) for each row of docs/commands.md in a section that opens with the class."""
    for section in (ROOT / "docs/commands.md").read_text("utf-8").split("\n## ")[1:]:
        if f"`{kind.__name__}`" in section.partition("|")[0]:
            for code, call in re.findall(
                r"^\| `([0-9A-F ]+)[^`]*` \|[^|]*\| `([^`]+)`", section, re.M
            ):
                yield bytes.fromhex(code), call


@pytest.mark.parametrize("kind", DATASHEETS)
def test_the_table_of_commands_is_whole_and_each_call_sends_its_command(kind, caplog):
    rows = list(table_rows(kind))
    assert {code for code, _ in rows} >= DATASHEETS[kind]
    for code, call in rows:
        bus = "spi" if Bus.SPI in kind.model.buses else "uart"
        simulator = simulated(bus=bus, key_scanning=False)
        with kind(simulator, area_write=code != b"\x18") as device:
            if hasattr(device, "cursor"):
                device.cursor.move_to((12, 8 * (kind is not gu128x18f or code != b"\x0a")))
            if hasattr(device, "icons"):
                device.icons.store(0, noise((8, 8)))
            tall = Image.new("1", device.size)
            tall.paste(noise((8, device.height)))
            names = {
                "device": device,
                "xy": (6, 0),
                "box": (0, 0, 95, 7),
                "image": noise(device.size),
                "narrow": tall,
            }
            names |= {"icon": noise((8, 8)), "tile": noise((16, 16))}
            caplog.clear()
            with sent(simulator) as data, caplog.at_level(logging.DEBUG, "luma_noritake"):
                exec(call, names)
            # The log shows where each command starts, but not a dummy, a prefix or a macro's body.
            logged = [
                bytes.fromhex(line.split(": ")[1].split(" ...")[0]) for line in caplog.messages
            ]
            if code == b"\x60" or "check" in call or "delay(10)" in call:
                assert (code * 2 if code == b"\x60" else code) in data, call
            else:
                assert any(
                    each.startswith(code) or after_cursor(each).startswith(code) for each in logged
                ), call
            assert (simulator.overruns, simulator.undefined) == (0, []), call


@pytest.mark.parametrize(
    ("kind", "part"), [(gu7000, "GU140X32F-7900B"), (gu3900, "GU256X64D-3900B")]
)
def test_each_call_of_the_two_series_sends_its_command(kind, part):
    rows = list(table_rows(kind))
    assert rows
    for code, call in rows:
        simulator = simulated()
        # A B part has a shorter command for images, which only a plain device does without.
        with kind(simulator, part=part, plain="display" in call) as device, sent(simulator) as data:
            exec(call, {"device": device, "xy": (6, 0), "image": noise(device.size)})
        assert code in data, call
