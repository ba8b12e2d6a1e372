"""The real command on a virtual clock, with a fake of the person who looks at the glass."""

import argparse
import re

from PIL import Image

from luma_noritake import cli, cmdline
from luma_noritake.cli.doctor.operator import Terminal
from luma_noritake.interface import simulated
from luma_noritake.options import factory, table
from tests.support import assert_shows, eventually, noise, scene

#: The first keys of a 4x4 keypad.
KEYS = (0x11, 0x21, 0x41)


class Wired(simulated):
    """Follows the options for the host's end of the wires, as a real bus does."""

    busy_high = True

    def busy(self):
        return self.has_busy and super().busy() == self.busy_high


def operator_of(simulator, keys, seen):
    """Knows only what a person would: the glass, and what the doctor has shown."""

    class Operator(Terminal):
        @staticmethod
        def require():
            pass

        def sees(self, pattern):
            self.show(pattern)
            hints = " ".join(pattern.hints)
            moves, should_be_dim = "scrolls past" in hints, "dimmer" in hints
            matches = []
            for _ in range(100 if moves else 4):
                matches.append(simulator.image.tobytes() == pattern.picture.tobytes())
                simulator.advance(0.02 if moves else 0.3)
            glass = simulator.snapshot()
            is_dim = glass.brightness < glass.brightest
            seen.append(pattern)
            return (any if moves else all)(matches) and is_dim == should_be_dim

        def agrees(self, question):
            return bool(keys)

        def press_keys(self):
            press(simulator, [*keys, keys[-1]])

    return Operator


def press(simulator, codes):
    """Returns once the polling has moved the virtual clock past the last press."""
    for code in codes:
        simulator.press(code)
    let_poll(simulator, 0.2 * len(codes))


def let_poll(simulator, seconds):
    until = simulator.elapsed + seconds
    eventually(lambda: simulator.elapsed >= until)


class Rig:
    def __init__(self, config, capsys, display, *options, keys=(), **link):
        self.config, self._capsys, self.keys = config, capsys, keys
        self.simulator = Wired(**link)
        self._keeps_last_key = "lasting-keys" in link.get("quirks", ())
        self.options = ["--display", display, "--interface", link.get("bus", "uart"), *options]
        self.seen = []
        self.operator = operator_of(self.simulator, keys, self.seen)

    def open_bus(self, args, model):
        simulator = self.simulator
        simulator.has_busy, simulator.has_irq = args.busy is not None, args.irq is not None
        if simulator.model:
            simulator.irq()  # A line that has just been claimed knows of no earlier pulse.
        simulator.has_reset = args.gpio_reset is not None
        simulator.busy_high, simulator.latency = args.busy_high is not False, args.latency or 0
        return simulator

    def doctor(self, *options, status=0):
        result = cli.main(["doctor", *self.options, *options, "--save", str(self.config)])
        self.report = self._capsys.readouterr().err
        assert result == status, self.report
        assert self.simulator.eeprom_writes == 0

    def named(self, result):
        return set(re.findall(rf"^  ([a-z-]+) +{result}", self.report, re.M))

    @property
    def lines(self):
        return set(self.config.read_text().splitlines())

    def device(self, *options):
        parser = argparse.ArgumentParser()
        table.add_device_options(parser)
        return factory.create_device(
            cmdline.parse(parser, ["--config", str(self.config), *options])
        )

    def assert_right_with_config(self, *options):
        """Two programs in turn draw frames, text and shapes, and read the keys."""
        for program in range(2):
            with self.device(*options) as device, type(device)(sound := simulated()) as twin:
                for step in _steps(device, program):
                    step(device)
                    step(twin)
                    assert_shows(self.simulator, sound.image)
                assert device.counters.recoveries == 0
                if self.keys and program:
                    iter(device.keypad)
                    if self._keeps_last_key:
                        # The doctor's last key still looks held, until /IRQ has pulsed.
                        let_poll(self.simulator, 0.2)
                        assert device.keypad.get(20).name == "3"
                    press(self.simulator, [*self.keys, self.keys[-1]])
                    names = [key.name for key in iter(lambda: device.keypad.get(0.1), None)]
                    assert names == ["1", "2", "3", "3"], names
        assert self.simulator.eeprom_writes == 0


def _steps(device, program):
    size, height = device.model.size, device.model.height
    if program:
        yield lambda each: each.display(scene(size))
        return
    speck = noise(size)
    for frame in speck, *(scene(size, seed) for seed in range(3)), Image.new("1", size, 1):
        yield lambda each, frame=frame: each.display(frame)
    for font in device.fonts[:8]:
        yield lambda each, font=font: each.text((0, 0), "8 é£ag! !Ж 0123456789", font)
    yield lambda each: each.display(Image.new("1", size))
    for x in range(0, 40, 5):
        yield lambda each, x=x: each.bitmap((x, 1), noise((5, 6), x))
    yield lambda each: each.line((2, 1), (60, height - 2))
    yield lambda each: each.clear((2, 0, 60, height - 1))
    yield lambda each: each.fill((3, 2, 50, height - 2))
    yield lambda each: each.pixel((70, 3))
