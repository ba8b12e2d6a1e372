"""The advice to install a package names the environment that is running."""

import sys

import pytest

from luma_noritake.support import installing

UV_SETTINGS = {"pyvenv.cfg": "home = /usr/bin\nuv = 0.5.1\n"}
PLAIN_SETTINGS = {"pyvenv.cfg": "home = /usr/bin\n"}
PIPX_RECORD = {"pipx_metadata.json": "{}"}


@pytest.mark.parametrize(
    ("folder", "files", "has_pip", "command"),
    [
        ("pipx/venvs/vfd", PIPX_RECORD, True, "pipx inject --force vfd"),
        ("pipx/venvs/vfd", PIPX_RECORD | UV_SETTINGS, False, "pipx inject --force vfd"),
        (".cache/pipx/1f2e", PIPX_RECORD, True, "'/my env/python' -m pip install"),
        ("uv/tools/vfd", UV_SETTINGS, False, "uv pip install --python '/my env/python'"),
        (".venv", PLAIN_SETTINGS, True, "'/my env/python' -m pip install"),
        (".venv", PLAIN_SETTINGS, False, "pip --python '/my env/python' install"),
        ("usr", {}, False, "pip --python '/my env/python' install"),
    ],
)
def test_each_kind_of_environment(folder, files, has_pip, command, tmp_path, monkeypatch):
    environment = tmp_path / folder
    environment.mkdir(parents=True)
    for name, text in files.items():
        (environment / name).write_text(text)
    monkeypatch.setattr(sys, "prefix", str(environment))
    monkeypatch.setattr(sys, "executable", "/my env/python")
    monkeypatch.setattr(installing, "find_spec", lambda name: has_pip)
    assert installing.install_command("gpiod>=2") == f"{command} 'gpiod>=2'"


def test_windows_gets_double_quotes(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert installing.install_command("pillow<10").endswith(' "pillow<10"')
