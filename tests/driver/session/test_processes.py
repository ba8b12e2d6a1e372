"""Programs that fork or end in their own way, on a real pty."""

import subprocess
import sys

import pytest
from PIL import Image

from luma_noritake.models import GU128X18F
from luma_noritake.simulator.pty_server import PtyServer
from tests.support import assert_shows, noise

PRELUDE = """
import atexit, multiprocessing, os, random, sys, threading, time
from PIL import Image
from luma_noritake.device import gu128x18f
from luma_noritake.interface import uart
first, last = (Image.frombytes("1", (128, 18), random.Random(n).randbytes(288)) for n in (1, 0))
def vfd(**options): return gu128x18f(uart(sys.argv[1]), **options)
def in_process(target):
    process = multiprocessing.get_context("fork").Process(target=target)
    process.start()
    process.join()
"""
ENDS_ON_THE_LAST_FRAME = {
    "a child only exits": """
with vfd() as device:
    device.display(last)
    if os.fork() == 0: sys.exit()
    os.wait()
    os._exit(0)""",
    "a child exits in mid-frame": """
device = vfd(background=True, persist=True)
device.display(first)
time.sleep(0.05)
if os.fork() == 0: sys.exit()
os.wait()
device.display(last)""",
    "a daemon whose parent ends first": """
device = vfd(background=True)
ended, parent = os.pipe()
if os.fork(): sys.exit()
os.close(parent)
os.read(ended, 1)
device.display(last)
device.persist = True""",
    "a daemon whose parent ends later": """
device = vfd(background=True)
device.display(first)
(drawn, child), parent = os.pipe(), os.getpid()
if os.fork(): sys.exit(not os.read(drawn, 1))
device.display(last)
device.flush()
os.write(child, b"!")
while os.getppid() == parent: time.sleep(0.01)
os._exit(0)""",
    "the parent takes the device back": """
device = vfd(persist=True, verify=False)
device.display(last)
in_process(lambda: device.display(first))
device.display(last)""",
    "a worker process draws on its parent's device": """
device = vfd(background=True, persist=True)
device.display(first)
in_process(lambda: device.display(last))""",
    "the port is opened again while a worker lives": """
device = vfd()
with multiprocessing.get_context("fork").Pool(1) as pool:
    device.cleanup()
    vfd(persist=True).display(last)""",
    "the port is opened again after a worker has had it": """
device, drawn = vfd(), multiprocessing.Event()
def work():
    device.display(first)
    drawn.set()
    time.sleep(60)
worker = multiprocessing.get_context("fork").Process(target=work)
worker.start()
drawn.wait()
device.cleanup()
worker.kill()
worker.join()
vfd(persist=True).display(last)""",
    "a worker process makes its own": """
in_process(lambda: vfd(background=True, persist=True).display(last))""",
    "a worker process draws from a thread": """
def work():
    device = vfd(background=True, persist=True)
    threading.Timer(0.3, device.display, [last]).start()
in_process(work)""",
    "a daemon closes the device and opens it again": """
device, first_process = vfd(), os.getpid()
if os.fork(): os._exit(0)
while os.getppid() == first_process: time.sleep(0.01)
device.cleanup()
vfd(persist=True).display(last)""",
    "cleanup is replaced by a function with an argument": """
device = vfd(background=True)
device.cleanup = lambda device: None
device.display(first)
device.display(last)""",
    "cleanup is replaced by one without": """
device = vfd(background=True)
device.cleanup = lambda: None
device.display(first)
device.display(last)""",
    "an exit handler makes the device": """
atexit.register(lambda: vfd(persist=True, background=True).display(last))""",
}


def run(program, server, before=""):
    # The pipes stay open, so this waits for a daemon too.
    command = [sys.executable, "-W", "ignore", "-c", before + PRELUDE + program, server.port]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, "")
    assert server.eeprom_writes == 0


@pytest.mark.parametrize("case", ENDS_ON_THE_LAST_FRAME)
def test_the_last_frame_stays(case):
    with PtyServer(GU128X18F) as server:
        run(ENDS_ON_THE_LAST_FRAME[case], server)
        assert_shows(server, noise((128, 18)))


def test_without_persist_the_parent_blanks_what_its_worker_drew():
    with PtyServer(GU128X18F) as server:
        run("device = vfd()\nin_process(lambda: device.display(last))", server)
        assert_shows(server, Image.new("1", (128, 18)))


def test_under_gevent_ctrl_c_in_a_background_frame_reaches_the_program():
    program = """
import signal
bus = uart(sys.argv[1])
device, write = gu128x18f(bus, background=True, persist=True), bus.write
def interrupted(data):
    bus.write = write
    signal.raise_signal(signal.SIGINT)
bus.write = interrupted
try:
    device.display(first)
    time.sleep(30)
except KeyboardInterrupt:
    device.display(last)"""
    with PtyServer(GU128X18F) as server:
        run(program, server, before="from gevent import monkey; monkey.patch_all()")
        assert_shows(server, noise((128, 18)))


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_worker_that_imports_the_program_again_leaves_its_device_alone(method, tmp_path):
    program = f"""
device = vfd(background=True, persist=True)
device.keypad.subscribe(print)
device.display(first)
def draw(): device.display(last)
if __name__ == "__main__":
    device.display(last)
    with multiprocessing.get_context("{method}").Pool(1) as pool:
        print(pool.apply(abs, [-1]))
        pool.apply_async(draw, error_callback=print).wait()"""
    (script := tmp_path / "program.py").write_text(PRELUDE + program)
    with PtyServer(GU128X18F) as server:
        command = [sys.executable, script, server.port]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert_shows(server, noise((128, 18)))
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith("1\nThis worker process has only a copy of the device")


@pytest.mark.parametrize(
    "bus", ["uart(sys.argv[1])", "Own()"], ids=["a port that is free", "a bus without a lock"]
)
def test_such_a_worker_opens_the_bus_when_it_first_draws(bus, tmp_path):
    program = f"""
import serial
class Own:
    port = serial.Serial(sys.argv[1], 19200)
    def data(self, data): self.port.write(bytes(data))
    def cleanup(self): self.port.flush()
device = gu128x18f({bus}, persist=True)
port = device.port
device.contrast(255 if __name__ == "__main__" else 0)
device.display(first if __name__ == "__main__" else last)
def draw():
    device.display(last)
    print(device.answers and port.read() is not None)
if __name__ == "__main__":
    device.cleanup()
    worker = multiprocessing.get_context("spawn").Process(target=draw)
    worker.start()
    worker.join()"""
    (script := tmp_path / "program.py").write_text(PRELUDE + program)
    with PtyServer(GU128X18F) as server:
        command = [sys.executable, script, server.port]
        result = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert (result.stderr, result.stdout) == ("", f"{bus != 'Own()'}\n")
        assert_shows(server, noise((128, 18)))
        assert server.brightness == 1
