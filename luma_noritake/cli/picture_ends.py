"""Finds where a PNG, PPM, PGM or PBM picture ends in a pipe, without decoding it.

Pillow cannot do that. It needs to seek, and it reads ahead, so it would wait for the next picture.
"""

import re
import struct
import zlib
from typing import IO

from luma_noritake.cli.picture_files import FRAME_PIXELS, PIPE_BYTES, too_large

PNG_START = b"\x89P"
#: The first two bytes of the formats that can follow one another in a stream.
STARTS = re.compile(rb"\x89P|P[1-6]")
#: The most digits that are read as one number.
_LONGEST_NUMBER = 10


class DamagedError(Exception):
    """The picture is cut short, or does not have the structure of its format."""


class PictureCopier:
    """Copies one picture from a pipe to a file, and waits for no byte beyond its last."""

    def __init__(self, pipe: IO[bytes], file: IO[bytes], name: str) -> None:
        self._pipe, self._file, self._name = pipe, file, name

    def copy(self, start: bytes) -> None:
        """Copy one picture, whose first two bytes the caller has already read as ``start``."""
        self._file.write(start)
        if start == PNG_START:
            self._copy_png()
        elif STARTS.fullmatch(start):
            self._copy_netpbm(start)
        else:
            raise DamagedError

    def copy_to_end(self, start: bytes) -> None:
        """Copy the rest of the pipe, for a format in which the picture's end cannot be found."""
        self._file.write(start)
        while self._up_to(1 << 20):
            pass

    def _copy_png(self) -> None:
        is_intact, kind = self._exactly(6) == b"NG\r\n\x1a\n", b""
        while kind != b"IEND":
            length, kind = struct.unpack(">I4s", self._exactly(8))
            if not kind.isalpha():
                raise DamagedError
            data = self._exactly(length)
            if kind == b"IHDR":
                self._check_size(int.from_bytes(data[:4], "big"), int.from_bytes(data[4:8], "big"))
            # Check each chunk's CRC here, since a frame that is skipped is never decoded.
            is_intact &= zlib.crc32(data, zlib.crc32(kind)).to_bytes(4, "big") == self._exactly(4)
        if not is_intact:
            raise DamagedError

    def _copy_netpbm(self, start: bytes) -> None:
        """P1, P2 and P3 are bits, greys and colours as text. P4, P5 and P6 are those in binary."""
        width, height = self._number(), self._number()
        self._check_size(width, height)
        white = 1 if start in (b"P1", b"P4") else self._number()
        samples = 3 * width if start in (b"P3", b"P6") else width
        for _ in range(height):
            if start == b"P4":
                self._exactly((samples + 7) // 8)
            elif start in (b"P5", b"P6"):
                self._exactly(samples * (2 if white > 0xFF else 1))
            else:
                for _ in range(samples):
                    # In P1 each digit is a pixel, with or without spaces between them.
                    self._number(1 if start == b"P1" else _LONGEST_NUMBER)

    def _number(self, most_digits: int = _LONGEST_NUMBER) -> int:
        """Copy spaces and comments, then a decimal number, and the one byte that ends it."""
        digits = b""
        while len(digits) < most_digits:
            byte = self._up_to(1)
            if byte == b"#":
                while byte not in (b"\r", b"\n", b""):
                    byte = self._up_to(1)
            if byte.isdigit():
                digits += byte
            elif digits:
                break
            elif not byte.isspace():
                raise DamagedError
        return int(digits)

    def _check_size(self, width: int, height: int) -> None:
        if not width * height:
            raise DamagedError
        if width * height > FRAME_PIXELS:
            raise too_large(self._name)

    def _exactly(self, count: int) -> bytes:
        if count > PIPE_BYTES:
            raise too_large(self._name)
        if len(data := self._up_to(count)) < count:
            raise DamagedError
        return data

    def _up_to(self, count: int) -> bytes:
        self._file.write(data := self._pipe.read(count))
        if self._file.tell() > PIPE_BYTES:
            raise too_large(self._name)
        return data
