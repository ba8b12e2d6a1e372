"""The bytes on the socket, which are those of release 0.3.0 and must stay so."""

import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from luma_noritake.device import gu128x18f
from luma_noritake.errors import LinkError
from luma_noritake.notices import send, share
from tests.support import lit

#: "VFD1", then the width 128 and the height 18.
GREETING = b"VFD1\x00\x80\x00\x12"
#: Rows from the top, of 16 bytes each, with the leftmost dot in the highest bit.
PICTURE = b"\x80" + bytes(16) + b"\x40" + bytes(269) + b"\x01"
DOTS = {(0, 0), (9, 1), (127, 17)}
#: "VFD1", then 600,000 milliseconds.
NOTICE = b"VFD1\x00\x09\x27\xc0" + PICTURE
END_OF_NOTICE = b"VFD1\x00\x00\x00\x00" + bytes(288)
SHOWN, NOT_SHOWN = b"\x06", b"\x15"


def test_a_listener_understands_these_bytes(start, path):
    device, simulator = start(gu128x18f)
    share(device, path)
    for message, dots in (NOTICE, DOTS), (END_OF_NOTICE, set()):
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(30)
            connection.connect(str(path))
            connection.sendall(message)
            with connection.makefile("rb") as answers:
                assert answers.read() == GREETING + SHOWN
        assert set(lit(simulator.image)) == dots


@pytest.mark.parametrize("answer", [SHOWN, NOT_SHOWN])
@pytest.mark.parametrize(
    ("dots", "seconds", "message"), [(DOTS, 600, NOTICE), ((), 0, END_OF_NOTICE)], ids=["on", "off"]
)
def test_a_sender_sends_these_bytes(dots, seconds, message, answer, path):
    picture = Image.new("1", (128, 18))
    for dot in dots:
        picture.putpixel(dot, 1)
    with socket.socket(socket.AF_UNIX) as listening, ThreadPoolExecutor() as pool:
        listening.settimeout(30)
        listening.bind(str(path))
        listening.listen()
        sending = pool.submit(send, path, picture, seconds)
        with listening.accept()[0] as connection, connection.makefile("rb") as received:
            connection.settimeout(30)
            connection.sendall(GREETING + answer)
            assert received.read() == message
        assert isinstance(sending.exception(), type(None) if answer == SHOWN else LinkError)
