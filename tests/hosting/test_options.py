"""Whose option is whose, and which one wins."""

import pytest

from luma_noritake.errors import ArgumentError
from luma_noritake.hosting.script_options import OptionsAfterScript, merged
from tests.cli.support import COMMAND
from tests.hosting.programs import source
from tests.hosting.support import OLED, PROBE

PARSED = source("own_and_lumas_options")


@pytest.mark.parametrize(
    ("words", "remaining", "ours"),
    [
        ("Oslo --output a.png -v", "Oslo -v", {"output": "a.png"}),
        (
            "-d gu96x8m -i data.csv --enlarge",
            "-i data.csv",
            {"display": "gu96x8m", "enlarge": True},
        ),
        ("--rotate=1 -- --output a.png", "-- --output a.png", {"rotate": 1}),
        ("-d ssd1306 -i spi --stop-after 2", "-d ssd1306 -i spi", {"stop_after": 2}),
        ("--out a.png", "--out a.png", {}),
        ("--brightness 200 --fit scale", "--brightness 200", {"fit": "scale"}),
        ("--fit cover --button 17 --share", "--fit cover --button 17 --share", {}),
    ],
)
def test_our_options_are_picked_out_of_a_scripts_arguments(words, remaining, ours):
    after = OptionsAfterScript(words.split())
    assert (after.remaining(), after.options()) == (remaining.split(), ours)


def test_a_flag_that_the_script_spells_out_is_its_own_unless_it_names_a_vfd():
    after = OptionsAfterScript(["--output", "report.txt", "--display", "gu96x8m"])
    after.leave_those_named_in("click.option('--output'); defaults = ['--display', 'ssd1306']")
    assert (after.remaining(), after.options()) == (
        ["--output", "report.txt"],
        {"display": "gu96x8m"},
    )


@pytest.mark.parametrize("ours", ["--output a.png", "-d gu96x8m"])
def test_a_scripts_flag_that_takes_no_value_swallows_no_option(ours):
    after = OptionsAfterScript(["--trace", *ours.split()])
    after.leave_those_named_in("parser.add_argument('--trace', action='store_true')")
    assert after.remaining() == ["--trace"]
    assert list(after.options().values()) == ours.split()[1:]


def test_a_wrong_option_after_the_script_names_the_cure():
    with pytest.raises(ArgumentError, match=r"--rotate.*put -- after SCRIPT"):
        OptionsAfterScript(["--rotate", "90"]).options()


def test_the_link_comes_from_the_last_source_that_chooses_one():
    wired = {"interface": "spi", "display": "gu128x18f"}
    assert merged(wired, {"serial_port": "COM3"}).interface == "uart"
    assert merged(wired, {"output": "a.png"}).interface == "simulated"
    assert merged(wired, {"rotate": 2}).interface == "spi"


def test_the_arguments_after_the_script_reach_it_untouched(folder):
    folder.write("vfd.conf", "--display=gu240x64d\n--rotate=2\n")
    folder.write("program.py", OLED, "box(ssd1306())\nprint(sys.argv, glass()[0])")
    theirs = ["--output", "b.txt", "--config", "c.yaml", "--s", "-m", "x", "--", "-h"]
    output, _ = folder.run("-f", "vfd.conf", "-r", 0, "--output", "out.png", "program.py", *theirs)
    assert output == [f"{['program.py', *theirs]} (56, 0, 60, 2)"]


def test_a_config_file_after_the_script_holds_when_the_script_changes_folder(folder):
    folder.write("vfd.conf", "--display=gu240x64d\n")
    folder.write("program.py", OLED, "import os\nos.chdir('..')\nssd1306()")
    _, errors = folder.run("program.py", "--config", "vfd.conf")
    assert ["GU240x64D" in line for line in errors] == [True]


@pytest.mark.parametrize("flag", ["--config", "-f"])
def test_a_config_file_that_is_a_pipe_reaches_the_script_unread(folder, flag):
    folder.write("program.py", PARSED)
    shell = "bash", "-c", 'exec "$@" <(echo --display=gu240x64d)', "-", *COMMAND, "run"
    output, _ = folder.run("program.py", flag, command=shell)
    assert output[0].startswith("gu240x64d 240 64 ")


def test_options_after_a_script_work_beside_a_parser_in_another_file(folder):
    """The file has the name of a module that `run` has imported already."""
    folder.write(
        "app/calendar.py",
        """
        import argparse
        parser = argparse.ArgumentParser()
        parser.add_argument("--config")
        parser.add_argument("city", nargs="?")
        args = parser.parse_args()
        """,
    )
    folder.write("app/probe.py", PROBE)
    folder.write("app/main.py", OLED, "from calendar import args\nbox(ssd1306())\nprint(args)")
    output, errors = folder.run(
        "app/main.py", "--output", "out.png", "--config", "own.yaml", "--display", "gu240x64d"
    )
    assert output == ["Namespace(config='own.yaml', city=None)"]
    assert "GU240x64D" in errors[0]
    assert folder.recorded_light


@pytest.mark.parametrize(
    "parse", ["parse_args()", "parse_known_args(sys.argv[1:])[0]", "parse_intermixed_args()"]
)
def test_each_way_to_parse_gets_a_flag_that_the_parser_declares(folder, parse):
    parser = "import argparse\nparser = argparse.ArgumentParser()\nparser.add_argument('city')\n"
    folder.write("flags.py", parser, "parser.add_argument('--output', action='append')")
    folder.write(
        "program.py", OLED, f"from flags import parser\nprint(parser.{parse}.output)\nssd1306()"
    )
    output, _ = folder.run("program.py", "--output", "report.txt", "Oslo")
    assert output[0] == "['report.txt']"


def test_a_subcommand_gets_a_flag_that_it_declares(folder):
    parser = "import argparse\nparser = argparse.ArgumentParser()\n"
    subcommand = "parser.add_subparsers().add_parser('go').add_argument('--output')"
    folder.write("flags.py", parser, subcommand)
    folder.write("program.py", OLED, "from flags import *\nprint(parser.parse_args())\nssd1306()")
    assert folder.run("program.py", "go", "--output", "a.txt")[0][0] == "Namespace(output='a.txt')"


def test_a_display_named_to_lumas_parser_is_stood_in_for(either_way):
    either_way.write("program.py", PARSED)
    either_way.write("oled.conf", "--display=ssd1322\n--interface=spi\n--width=200\n--mode=RGB\n")
    options = "-d", "gu240x64d", "--output", "out.png"
    output, _ = either_way.run(*options, "program.py", "--config", "oled.conf")
    assert output[0] == "ssd1322 200 64 RGB (240, 64) (20, 0, 24, 2)"


def test_options_before_the_script_win_over_what_it_hands_to_lumas_parser(folder):
    folder.write("program.py", PARSED)
    ours = "-d", "gu240x64d", "-r", 2, "--output", "out.png"
    theirs = "-d", "gu128x18f", "-i", "i2c", "-r", 1, "--crop", 5, "--trace"
    assert folder.run(*ours, "program.py", *theirs)[0] == [
        "gu240x64d 240 64 1 (240, 64) (236, 62, 240, 64)",
        "5 True",
    ]


def test_a_size_and_a_mode_given_to_lumas_parser_alone_are_the_frames(folder):
    folder.write("program.py", PARSED)
    output, _ = folder.run("program.py", "--height", 32, "--mode", "RGB", "--output", "out.png")
    assert output[0] == "gu128x64d 128 32 RGB (128, 64) (0, 16, 4, 18)"


def test_a_module_runs_as_python_runs_it(folder):
    folder.write("station/__init__.py", "")
    folder.write("station/city.py", "NAME = 'Oslo'")
    folder.write(
        "station/__main__.py",
        OLED,
        "from .city import NAME\nbox(ssd1306())\n"
        "print(__name__, __spec__.name, sys.argv == [__file__, '-m', '5'], NAME)",
    )
    output, _ = folder.run("--output", "out.png", "-m", "station", "-m", 5)
    assert output == ["__main__ station.__main__ True Oslo"]
    assert "no module station.absent" in folder.run("-m", "station.absent", status=2)[1][0]
