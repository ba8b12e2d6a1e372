"""Options, and the files that hold them."""

import argparse
import importlib
import os
from pathlib import Path

import pytest

from luma_noritake import cmdline
from luma_noritake.cli import main
from luma_noritake.cli.parser import Parser
from luma_noritake.errors import ArgumentError, Error
from luma_noritake.keymap import load_keymap
from luma_noritake.models import Parity
from luma_noritake.options import configfile, factory, table
from luma_noritake.support.files.replacing import replace_text

RELEASED = {
    name.removeprefix("luma-noritake."): flags
    for name, *flags in map(
        str.split,
        (Path(__file__).parents[1] / "released/0.1.0.txt").read_text("utf-8").splitlines(),
    )
    if name.startswith("luma-noritake.")
}


def parse(*arguments):
    parser = argparse.ArgumentParser()
    table.add_device_options(parser)
    return cmdline.parse(parser, list(map(str, arguments)))


def test_run_takes_no_short_forms_but_those_of_help(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["run", "--he"])
    with pytest.raises(SystemExit, match="2"):
        main(["run", "--disp=gu96x8m", "script.py"])
    assert capsys.readouterr().err.endswith("--disp=gu96x8m. Did you mean --display?\n")


@pytest.mark.parametrize("command", [name for name in RELEASED if name != "run"])
def test_every_short_form_of_a_released_flag_keeps_its_meaning(command):
    parser = Parser(command)
    importlib.import_module(f"luma_noritake.cli.{command}").add_arguments(parser)
    parser.offer_full_help()
    for flag in RELEASED[command]:
        for start in (flag[:end] for end in range(3, len(flag))):
            if sum(other.startswith(start) for other in RELEASED[command]) == 1:
                assert [match[1] for match in parser._get_option_tuples(start)] == [flag]
                assert configfile._completed(start, table.flags_of(parser)) == flag


def test_short_forms_work_on_the_command_line_and_in_a_file(tmp_path):
    (tmp_path / "vfd.conf").write_text("--di=gu96x8m\n--dit=ordered\n--frame-s 64 X 8")
    args = parse("--c", tmp_path / "vfd.conf", "--o", "out.png", "--w", 256)
    assert (args.display, args.dither, args.frame_size) == ("gu96x8m", "ordered", (64, 8))
    assert (args.output, args.write_only) == ("out.png", None)


@pytest.mark.parametrize("content", [b"", b"\xff\xfe", b" \r\n\n", b"# GU128x64D\n; later\n"])
def test_a_file_with_nothing_in_it_is_refused(content, tmp_path):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(ArgumentError, match="no options in it"):
        parse("--config", tmp_path / "file")
    with pytest.raises(ArgumentError, match="no keys in it"):
        load_keymap(tmp_path / "file")


def test_a_config_with_only_other_displays_options_still_opens(tmp_path):
    (tmp_path / "vfd.conf").write_text("--width=256\n")
    assert parse("--config", tmp_path / "vfd.conf", "-r", 2).rotate == 2


def parsed_by(command, *arguments):
    parser = Parser(command)
    importlib.import_module(f"luma_noritake.cli.{command}").add_arguments(parser)
    return cmdline.parse(parser, list(map(str, arguments)))


def test_one_config_file_serves_every_command(tmp_path):
    config = tmp_path / "vfd.conf"
    config.write_text("-d gu240x64d\n-i ftdi_spi\n--plain\n--grid=20x4\n--font=mini\n--invert\n")
    for command in "demo", "doctor", "keys", "configure", "simulate":
        assert parsed_by(command, "--config", config).display == "gu240x64d"
    assert parsed_by("lcdproc", "--config", config).grid == (20, 4)
    assert parsed_by("text", "--config", config).font == "mini"
    assert parsed_by("splash", "--config", config).invert
    bench = parsed_by("bench", "--config", config)
    assert (bench.display, bench.bus) == ("gu240x64d", "spi")


def test_a_script_that_cannot_be_read_leaves_luma_as_it_was(tmp_path):
    from luma.core.interface.serial import i2c

    before = i2c.__init__
    assert main(["run", str(tmp_path / "nowhere.py")]) == 2
    assert i2c.__init__ is before


def test_a_replaced_file_keeps_its_links_and_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    replace_text(link, "new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o640,
    )


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "vfd.conf").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(Error, match="No space left"):
        replace_text(tmp_path / "vfd.conf", "new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"vfd.conf": "old"}


@pytest.mark.parametrize(("display", "address"), [("gu128x64d", 0x38), ("GU140X32F-D903S", 0x50)])
def test_an_ftdi_adapter_gets_the_models_own_i2c_address(display, address, monkeypatch):
    monkeypatch.setattr("luma.core.interface.serial.ftdi_i2c", lambda **settings: settings)
    assert factory.open_interface(parse("-d", display, "-i", "ftdi_i2c")) == {"address": address}


def test_every_kind_of_value_is_spelt_as_the_parser_reads_it():
    options = {"address": [[1, 2], [3, 4]], "frame_size": (64, 8), "parallel_pins": [5, 6]}
    options |= {"verify": False, "plain": True, "latency": 1e-05, "parity": Parity.EVEN}
    args = parse(*configfile.as_arguments({**options, "crop": False, "rotate": None}))
    assert table.given(**vars(args)) == options | {"parity": "even"}


def test_a_commands_rare_rules_are_left_to_the_full_help(capsys):
    for flag, has_them in ("--help", False), ("--help-all", True):
        with pytest.raises(SystemExit):
            main(["text", flag])
        shown = capsys.readouterr().out
        assert "text Hello, world" in shown
        assert ("byte-order mark" in shown) == has_them
