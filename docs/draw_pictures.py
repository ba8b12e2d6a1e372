"""Draws the docs' pictures with the simulator: python docs/draw_pictures.py

The picture of the video recipe needs ffmpeg.
"""

import runpy
import subprocess
import sys
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from luma.core.render import canvas

from luma_noritake.cli import main
from luma_noritake.cli.doctor.card import draw_test_card
from luma_noritake.device import gu96x8m_grid, gu128x64d, gu240x64d
from luma_noritake.interface import simulated

IMAGES = Path(__file__).parent / "images"
EXAMPLES = Path(__file__).parent.parent / "examples"
SMALL = "--display", "GU140X32F-7003"


@contextmanager
def picture(name, kind=gu128x64d, *arguments, scale=3):
    simulator = simulated()
    with (
        kind(simulator, *arguments) as device,
        simulator.recording(IMAGES / name, fps=12.5, scale=scale),
    ):
        yield device, simulator


def recipe(name, *command, seconds=2):
    options = ["--output", str(IMAGES / "recipes" / name), "--stop-after", str(seconds)]
    subprocess.run([*command, *options], cwd=EXAMPLES, stdin=subprocess.DEVNULL, check=True)


recipe("status.png", "luma-noritake", "run", "oled/status.py", *SMALL)
recipe("cron_clock.png", "sh", "cron_clock.sh", *SMALL)
# This is what mqtt.sh shows for one message, so the picture needs no broker.
recipe(
    "mqtt.png", "luma-noritake", "text", "--font", "10x14", "--align", "centre", "Kitchen\n21.5 °C"
)
with TemporaryDirectory() as folder:
    film = Path(folder, "film.mp4")
    source = "-f", "lavfi", "-i", "mandelbrot=size=256x128:rate=10:end_pts=150:inner=black"
    subprocess.run(["ffmpeg", "-v", "error", *source, "-t", "3", film], check=True)
    recipe("video.gif", "sh", "video.sh", film, seconds=10)
for example in "clock", "now_playing", "keypad_menu", "boot_splash", "multidrop_sign":
    recipe(f"{example}.png", sys.executable, f"{example}.py")
for example in "own_font", "alarm_clock":
    recipe(f"{example}.png", sys.executable, f"{example}.py", *SMALL)

with picture("recipes/test_alarm_clock.png") as (device, _):
    show = runpy.run_path(str(EXAMPLES / "alarm_clock.py"))["show"]
    show(device, datetime(2026, 1, 1, 7, 0), alarm="07:00")

main(["demo", "--output", str(IMAGES / "demo.gif")])

with picture("test-card.png", scale=4) as (device, _):
    draw_test_card(device)

with picture("fonts.png", gu240x64d) as (device, _):
    device.text((2, 2), "mini: the quick brown fox", "mini")
    device.text((2, 10), "5x7: café 21.5 °C ±0.1 € Привет")
    device.text((2, 20), "7x9: Hello", "7x9")
    device.text((2, 31), "7x15 Wörld", "7x15")
    device.text((110, 31), "10x14 Ωµ", "10x14")
    device.text((2, 48), "13x14 Big", "13x14")

with picture("multidrop.png", gu96x8m_grid, [[1, 2], [3, 4]], scale=4) as (board, _):
    for address, words in enumerate(
        ["09:12 Cambridge", "      Platform 3", "09:20 Norwich", "      Platform 1"], 1
    ):
        board.signs[address].text((0, 0), words)

with picture("scroll.gif") as (device, simulator):
    with canvas(device) as draw:
        draw.rectangle((0, 0, 127, 63), outline="white")
        draw.rectangle((10, 48, 117, 53), outline="white")
        draw.rectangle((10, 48, 50, 53), fill="white")
    device.text((31, 8), "NOW PLAYING")
    device.window(1, (4, 23, 123, 37)).scroll("Clair de lune", font="10x14", repeat=1).wait()

with picture("wipes.gif") as (device, simulator):
    device.text((37, 25), "Wipes", "10x14")
    window = device.window(1).pattern(5)
    for wipe in (
        "cover_right",
        "uncover_inwards_vertically",
        "cover_outwards_horizontally",
        "uncover_down",
    ):
        simulator.advance(0.3)
        window.wipe(wipe, speed=122).wait()

with picture("flash.gif") as (device, simulator):
    device.text((37, 25), "Alarm", "10x14")
    device.window(1, (31, 20, 96, 43)).flash(3, on=0.25, off=0.25).wait()
    device.fade(0, "slow")
    simulator.advance(1.2)
