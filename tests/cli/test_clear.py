"""`clear`, in front of a module that earlier commands have left lit."""

import pytest

from luma_noritake.cli import main
from luma_noritake.registry import find_device
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import on
from tests.support import eventually, lit


@pytest.mark.parametrize(
    ("part", "options", "switch_off"),
    [
        ("gu128x64d", ["--scroll"], "1b46"),
        ("GU140X32F-7003", [], "1f28614000"),
        ("gu96x8m", [], ""),
    ],
)
def test_clear_leaves_the_glass_blank_and_off(part, options, switch_off):
    with PtyServer(find_device(part).model) as server:
        link = [*on(server), "--display", part]
        assert main(["text", *link, *options, "Hello"]) == 0
        eventually(lambda: lit(server.image))
        before = len(server.received)
        # As a config file that serves other commands too may say.
        assert main(["clear", *link, "--persist", "--negative"]) == 0
        assert bytes.fromhex(switch_off) in server.received[before:]
        assert not lit(server.image)
        assert main(["text", *link, "Again"]) == 0
        assert lit(server.image)
