"""Programs that the tests run, each in a process of its own."""

from pathlib import Path


def source(name):
    return (Path(__file__).parent / f"{name}.py").read_text("utf-8")
