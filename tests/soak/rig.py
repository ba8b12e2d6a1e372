"""Runs a real command on a simulated module, and strikes it with one seeded fault in each round.

    python -m tests.soak.rig COMMAND PART ROUNDS [SEED] [--write-only]

It prints each round as JSON. The command has the main thread, as it has for a user. A second thread
gives it pictures and moves the simulator's clock, so 35 s take a moment.
"""

import json
import logging
import os
import random
import signal
import string
import sys
import tempfile
import threading
from pathlib import Path

from PIL import Image

from luma_noritake import cli
from luma_noritake.errors import DisconnectedError
from luma_noritake.interface import simulated
from luma_noritake.lcdproc.painters import layout_for
from luma_noritake.options import factory
from luma_noritake.registry import find_device
from tests.lcdproc.rig import Client, free_port, lcdd_of, listens
from tests.support import eventually, noise, scene

ROUND_SECONDS = 35
FAULTS = ("unplug", "unplug with power cut", "power cut", "lost byte")
OLED_PROGRAM = (Path(__file__).parent / "programs/frames_from_stdin.py").read_text("utf-8")


class Unpluggable(simulated):
    """As on a real port, a handle that was open at the unplugging stays dead until reopened."""

    is_plugged = _is_open = True
    _bytes_to_unplug = None

    def unplug(self, after=0):
        self._bytes_to_unplug = after or None
        if not after:
            self.is_plugged = self._is_open = False

    def write(self, data):
        self._require_open()
        if self._bytes_to_unplug is None:
            return super().write(data)
        super().write(data[: self._bytes_to_unplug])
        self.unplug(max(self._bytes_to_unplug - len(data), 0))
        return self._require_open()

    def read(self, count=0, timeout=0):
        self._require_open()
        return super().read(count, timeout)

    def drain(self):
        self._require_open()
        super().drain()

    def reopen(self):
        self._is_open = self.is_plugged
        self._require_open()

    def _require_open(self):
        if not self._is_open:
            raise DisconnectedError("The adapter has gone.")


def pass_time(device, simulator, seconds):
    """Yields after each round of the device's periodic tasks, which are timed by the real clock."""

    def tick():
        next_tick = simulator.clock.now() + 0.25
        device._handle._tasks_ran = float("-inf")
        device._handle.run_background_work()
        simulator.clock.sleep_until(next_tick)

    end = simulator.elapsed + seconds
    while simulator.elapsed < end:
        device._handle.thread.call(tick)
        yield


class Subject:
    """``change`` gives the command something new, and draws the same on an undisturbed module."""

    def __init__(self, reference, chance, folder):
        self.reference, self.chance, self.folder = reference, chance, folder
        reading, self._input = os.pipe()
        os.dup2(reading, 0)

    def type(self, line):
        os.write(self._input, f"{line}\n".encode())

    def words(self):
        letters = string.ascii_letters + string.digits + "   `:^|"
        return "x" + "".join(self.chance.choices(letters, k=self.chance.randint(1, 18))) + "x"

    def is_whole(self):
        return True

    def end(self):
        os.close(self._input)


class Run(Subject):
    def arguments(self):
        (self.folder / "program.py").write_text(OLED_PROGRAM)
        return [str(self.folder / "program.py")]

    def change(self):
        frame = self.chance.choice([noise, scene, scene])((128, 32), self.chance.random())
        level, (width, height) = self.chance.randrange(256), self.reference.size
        self.type(f"{level} {frame.tobytes().hex()}")
        glass = Image.new("1", self.reference.size)
        glass.paste(frame, ((width - 128) // 2, (height - 32) // 2))
        self.reference.contrast(level)
        self.reference.display(glass)


class Text(Subject):
    lines = ()

    def arguments(self):
        return []

    def change(self):
        self.lines = [*self.lines, self.words()][-(self.reference.height // 8) :]
        self.type(self.lines[-1])
        self.reference.clear()
        self.reference.text((0, 0), "\n".join(self.lines))


class Lcdproc(Subject):
    client = None

    def arguments(self):
        self.address = "127.0.0.1", free_port()
        return ["--listen", "{}:{}".format(*self.address)]

    def change(self):
        layout = layout_for(self.reference)
        if not self.client:
            eventually(lambda: listens(self.address))
            self.client, self.lcdd = Client(self.address), lcdd_of(os.getpid())
            self.client.add(**{f"w{row}": "string 1 1 {}" for row in range(layout.rows)})
        rows = [self.words() for _ in range(layout.rows)]
        self.client.send(*(f"widget_set s w{n} 1 {n + 1} {{{row}}}" for n, row in enumerate(rows)))
        self.reference.clear()
        self.reference.text(layout.origin, "\n".join(rows))

    def is_whole(self):
        return self.lcdd is not None and lcdd_of(os.getpid()) == self.lcdd

    def end(self):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGTERM)


def play_round(command, device, simulator, right, fault):
    chance = command.chance

    def change():
        command.change()
        wanted = command.reference._handle.state
        eventually(lambda: device._handle.state.bits == wanted.bits, 60)
        eventually(lambda: device._handle.state.brightness == wanted.brightness, 60)

    # Mostly in the middle of the next picture, and otherwise in what the driver sends unasked.
    after = chance.choice([0, chance.randrange(20), chance.randrange(200), chance.randrange(900)])
    strikes_at = len(simulator.received) + after + (fault == "lost byte")
    if fault == "lost byte":
        simulator.lose_byte(after)
    else:
        (simulator.power_cycle if fault == "power cut" else simulator.unplug)(after)
    change()
    for _ in pass_time(device, simulator, 600):
        if len(simulator.received) >= strikes_at:
            break
    assert len(simulator.received) >= strikes_at
    if fault.startswith("unplug"):
        list(pass_time(device, simulator, chance.uniform(0, 15)))
        change()
        if fault == "unplug with power cut":
            simulator.power_cycle()
        simulator.is_plugged = True
    start = right_since = simulator.elapsed
    is_right = False
    for _ in pass_time(device, simulator, ROUND_SECONDS):
        if not is_right:
            right_since = simulator.elapsed
        is_right = (simulator.image, simulator.brightness) == (right.image, right.brightness)
    list(pass_time(device, simulator, chance.uniform(0, 10)))
    assert command.is_whole()
    return {"fault": fault, "right": is_right, "seconds": round(right_since - start, 1)}


def main(name, part, rounds, seed="0", *flags):
    kind, right = find_device(part), simulated(record=False)
    simulator = Unpluggable(answers="--write-only" not in flags)
    devices, create_device = [], factory.create_device

    def create_and_note(*values, **keywords):
        devices.append(create_device(*values, **keywords))
        if hasattr(kind, "eeprom"):
            # As the manual advises. Noise could store another baud rate, which no repaint undoes.
            devices[0].eeprom.lock()
        return devices[0]

    def strike():
        try:
            eventually(lambda: devices and devices[0]._session.status.outlasts_failures, 60)
            for number in range(int(rounds)):
                fault = FAULTS[number % len(FAULTS)]
                result = play_round(command, devices[0], simulator, right, fault)
                print(json.dumps(result), flush=True)
        finally:
            command.end()

    factory.open_interface = lambda *_, **__: simulator
    factory.create_device = create_and_note
    logging.getLogger("luma_noritake").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder, kind(right) as reference:
        kinds = {"run": Run, "text": Text, "lcdproc": Lcdproc}
        command = kinds[name](reference, random.Random(f"{name} {part} {seed}"), Path(folder))
        options = ["--display", part, "--serial-port", "simulated", *flags, *command.arguments()]
        threading.Thread(target=strike, daemon=True).start()
        return cli.main([name, *options])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
