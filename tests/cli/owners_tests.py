"""A program with its owner's tests, which ``test_get_device.py`` gives to each test runner."""

import sys
from unittest import TestCase, mock

from luma_noritake.cmdline import get_device


def main():
    device = get_device()  # Left to close at exit.
    device.fill((0, 0, 3, 3))
    return device


class ProgramTests(TestCase):
    def test_with_the_runners_arguments(self):
        assert main().simulator.image.getbbox() == (0, 0, 4, 4)

    def test_with_arguments_of_its_own(self):
        with mock.patch.object(sys, "argv", [sys.argv[0], "--display", "gu128x18f"]):
            assert main().simulator.image.size == (128, 18)
