"""A program's folder may hold modules with the names of those that we import, early or late."""

from luma_noritake.models import GU128X64D
from luma_noritake.simulator.pty_server import PtyServer

OLED = "from luma.oled.device import ssd1306\n"
DRAW = "from luma.core.render import canvas\nwith canvas(ssd1306()) as d: d.point((3, 4), 1)\n"
NAMES = "random string json dataclasses difflib fractions selectors logging serial email"


def write_own(folder):
    for name in NAMES.split():
        folder.write(f"app/{name}.py", f"own = {name!r}")


def test_the_simulator_gets_the_usual_modules_and_the_program_its_own(folder):
    write_own(folder)
    imports = f"import {NAMES.replace(' ', ', ')}\n"
    check = f"print(*(each.own for each in ({NAMES.replace(' ', ', ')})))"
    folder.write("app/main.py", imports, OLED, DRAW, imports, check)
    output, errors = folder.run("--output", "out.png", "app/main.py")
    assert output == [NAMES]
    assert "stands in" in errors[0]
    assert folder.recorded_light


def test_a_serial_port_and_a_trace_do_too(folder):
    write_own(folder)
    folder.write("app/main.py", OLED, DRAW, "import serial, json\nprint(serial.own, json.own)")
    with PtyServer(GU128X64D) as server:
        link = "-d", "gu128x64d", "--serial-port", server.port, "--persist"
        assert folder.run(*link, "--trace", "t", "app/main.py")[0] == ["serial json"]
        assert server.image.getbbox() == (3, 4, 4, 5)


def test_a_programs_own_package_imports_its_own_parts(folder):
    folder.write("app/json/__init__.py", "from json.decoder import own")
    folder.write("app/json/decoder.py", "import string\nown = string.own")
    folder.write("app/string.py", "own = 'mine'")
    folder.write("app/main.py", "import json\n", OLED, DRAW, "print(json.own)")
    assert folder.run("--output", "out.png", "--trace", "t", "app/main.py")[0] == ["mine"]
