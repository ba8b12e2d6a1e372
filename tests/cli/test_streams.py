"""``show`` with a stream of frames in a pipe."""

import io
import os
import subprocess
import threading
import tracemalloc
from contextlib import contextmanager

import pytest
from PIL import Image

from luma_noritake import models, notices
from luma_noritake.cli import picture_ends
from luma_noritake.cli.picture_source import opened
from luma_noritake.device import gu128x18f
from luma_noritake.errors import ArgumentError
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import COMMAND, on
from tests.support import assert_shows, eventually, noise

pytestmark = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
SIZE = models.GU128X18F.size


def newest_frames(stream):
    while stream.wait_for_change():
        yield stream.take_frame()


def saved(image, kind="PPM", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def as_text(image, header, dark, lit):
    samples = (lit if level else dark for level in image.convert("L").tobytes())
    return header % image.size + b"".join(samples)


FORMATS = {
    "png": lambda image: saved(image, "PNG"),
    "pbm": saved,
    "pgm": lambda image: saved(image.convert("L")),
    "ppm": lambda image: saved(image.convert("RGB")),
    "16 bits": lambda image: as_text(image, b"P5 %d %d 65535\n", b"\0\0", b"\xff\xff"),
    "plain pbm": lambda image: as_text(image, b"P1\n# 12 by 34\n%d %d\n", b"1", b"0"),
    "plain pgm": lambda image: as_text(image, b"P2\r\n%d %d\r\n15\r\n", b"0 ", b"15\n"),
    "plain ppm": lambda image: as_text(image, b"P3 %d %d 9\n", b"0 0 0\n", b"9 9 9\n"),
}
PNG, PPM = FORMATS["png"](noise(SIZE)), FORMATS["ppm"](noise(SIZE))


@pytest.fixture
def server():
    with PtyServer(models.GU128X18F) as server:
        yield server


@contextmanager
def showing(*options):
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen([*COMMAND, "show", "-", *map(str, options)], **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def piped(tmp_path):
    """Opens a named pipe, into which a thread writes the pieces and which it then closes."""
    os.mkfifo(path := tmp_path / "pipe")

    def write(pieces):
        with open(path, "wb", buffering=0) as pipe:
            for piece in pieces:
                pipe.write(piece)

    def piped(*pieces):
        threading.Thread(target=write, args=[pieces], daemon=True).start()
        return opened(str(path))

    return piped


def test_each_frame_shows_once_its_last_byte_has_come_and_the_last_stays(server):
    with showing(*on(server)) as process:
        for seed, encode in enumerate(FORMATS.values()):
            frame = noise(SIZE, seed)
            process.stdin.write(encode(frame))
            eventually(lambda frame=frame: server.image.tobytes() == frame.tobytes())
        assert process.communicate(timeout=60) == (None, b"")
        assert process.returncode == 0
    assert_shows(server, frame)


def test_the_newest_frame_wins_and_stays_after_a_damaged_one(server):
    frames = [noise(SIZE, seed) for seed in range(300)]
    with showing(*on(server)) as process:
        error = process.communicate(b"".join(map(saved, frames)) + PPM[:-1], timeout=60)[1]
        assert process.returncode == 2
    [line] = error.decode().splitlines()
    assert "Frame 301 of the stream is damaged" in line
    assert_shows(server, frames[-1])
    assert len(server.received) < 100 * len(frames[0].tobytes())


def test_for_ends_a_stream_whose_writer_goes_on(server):
    with showing(*on(server), "--for", 0.5) as process:
        process.stdin.write(PNG + PNG[:20])
        assert (process.wait(60), process.stderr.read()) == (0, b"")
    assert not server.image.getbbox()


def test_each_frame_is_a_notice_to_a_program_that_shares(start, tmp_path):
    device, simulator = start(gu128x18f)
    notices.share(device, tmp_path / "socket")
    with showing("-d", "gu128x18f", "--share", tmp_path / "socket", "--for", 60) as process:
        for frame in noise(SIZE, 1), noise(SIZE, 2):
            process.stdin.write(saved(frame))
            eventually(lambda frame=frame: simulator.image.tobytes() == frame.tobytes())


def test_an_animated_png_plays_although_the_pipe_stays_open(server):
    first, last = noise(SIZE, 1).convert("L"), noise(SIZE, 2)
    with showing(*on(server)) as process:
        process.stdin.write(saved(first, "PNG", save_all=True, append_images=[last.convert("L")]))
        assert process.wait(60) == 0
    assert_shows(server, last)


@pytest.mark.parametrize("kind", FORMATS)
def test_frames_are_told_apart_however_the_bytes_arrive(kind, piped):
    one, two = (FORMATS[kind](noise((13, 5), seed)) for seed in (1, 2))
    with piped(*(bytes([byte]) for byte in one + b"\n" + two + b"\r\n")) as (first, stream):
        assert stream.start()
        assert (first.file.seek(0), first.file.read()) == (0, one)
        assert list(newest_frames(stream))[-1].file.getvalue() == two


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        ([PNG, PNG[:-1]], "Frame 2 .* damaged"),
        ([PNG, PNG[:50] + b"?" + PNG[51:], PNG], "Frame 2 .* damaged"),
        ([PNG, b"debug output\n", PNG], "Frame 2 .* damaged"),
        ([PNG, PNG, b"bye"], "Frame 3 .* damaged"),
        ([PPM, b"bye"], "Frame 2 .* damaged"),
        ([PPM, b"P6 wide"], "Frame 2 .* damaged"),
        ([PPM, b"P5 0 9999999 255 "], "Frame 2 .* damaged"),
        ([PPM, b"P4 9000 9000 "], "Frame 2 .* too large"),
        ([PPM, PNG[:16] + b"\0\1" + PNG[18:20] + b"\0\1" + PNG[22:]], "Frame 2 .* too large"),
        ([PPM, PNG[:33] + b"\xff\0\0\0IDAT"], "Frame 2 .* too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_frame_ends_the_stream(pieces, message, piped):
    with piped(b"".join(pieces)) as (_, stream):
        assert stream.start()
        with pytest.raises(ArgumentError, match=message):
            list(newest_frames(stream))


@pytest.mark.parametrize("file", [PNG + b"\0an editor's notes", PNG[:-12], PPM + b"\n"], ids=len)
def test_one_picture_may_end_as_untidily_as_a_file_may(file, piped):
    with piped(file) as (first, stream):
        stream.start()
        assert list(newest_frames(stream)) == [first]
        assert Image.open(first.file).convert("1").tobytes() == noise(SIZE).tobytes()


def test_a_long_stream_keeps_no_old_frames_and_has_no_limit_in_all(piped, monkeypatch):
    monkeypatch.setattr(picture_ends, "PIPE_BYTES", 2 * len(PPM))
    with piped(*[PPM] * 2500) as (_, stream):
        tracemalloc.start()
        try:
            stream.start()
            for frame in newest_frames(stream):
                name = frame.name
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert name == "Frame 2500 of the stream"
    assert peak < 100 * len(PPM)
