import pytest

from luma_noritake import cli

WITH_A_DISPLAY = sorted(cli.COMMANDS.keys() - {"models", "ports"})


@pytest.fixture
def complaint(capsys):
    def complaint(*words):
        with pytest.raises(SystemExit) as leaving:
            cli.main(words)
        assert leaving.value.code == 2
        [line] = capsys.readouterr().err.splitlines()
        return line

    return complaint


@pytest.mark.parametrize("command", WITH_A_DISPLAY)
def test_every_command_suggests_the_flag(command, complaint):
    assert complaint(command, "--dispaly", "x").endswith("Did you mean --display?")


@pytest.mark.parametrize(
    ("words", "flag"),
    [
        (["text", "hi", "--serial_port=/dev/ttyUSB0"], "--serial-port"),
        (["text", "hi", "--ROTATE", "2"], "--rotate"),
        (["doctor", "--zzz", "--sace", "vfd.conf"], "--save"),
        (["run", "--conf", "vfd.conf", "program.py"], "--config"),
        (["--verison"], "--version"),
    ],
)
def test_other_slips(words, flag, complaint):
    assert complaint(*words).endswith(f"Did you mean {flag}?")


@pytest.mark.parametrize("word", ["--hello", "-5°C", "--num-segmetns"])
def test_what_is_like_none_of_our_flags_may_be_text(word, complaint):
    assert "If that is text" in complaint("text", word, "--zzz")
