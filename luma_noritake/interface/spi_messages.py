"""Hands Linux a run of SPI bytes with a delay after each, which the spidev package cannot do."""

import errno
import math
import os
import struct
from collections.abc import Sequence
from typing import Any

from luma_noritake.errors import log

#: The most transfers in one message. On arm64 each takes 128 of the 4,096 bytes that a message may
#: hold. Python's ioctl limits its argument to 1,024 bytes, which is 32 transfers as well.
_MOST_TRANSFERS = 32
#: struct spi_ioc_transfer: tx_buf, rx_buf, len, speed_hz, delay_usecs, bits_per_word, cs_change.
TRANSFER = struct.Struct("=QQIIHBB4x")
#: What a kernel answers, before it sends anything, to a message that it does not understand.
_REFUSALS = (errno.EMSGSIZE, errno.EINVAL, errno.ENOTTY, errno.ENOSYS, errno.EOPNOTSUPP)


class Messages:
    """Sends SPI_IOC_MESSAGE to an open ``SpiDev``."""

    def __init__(self, device: Any) -> None:
        self._device = device
        #: The most bytes in one message. It falls to 1 if the kernel takes no messages.
        self.longest = _MOST_TRANSFERS if os.name == "posix" and hasattr(device, "fileno") else 1

    def exchange(self, data: bytes, gaps: Sequence[float]) -> bytes:
        """Send each byte followed by its gap in seconds, and return the bytes that were clocked in.

        If the kernel refuses, nothing is sent or returned, and ``longest`` becomes shorter.
        """
        import ctypes

        buffer = ctypes.create_string_buffer(data, len(data))
        first = ctypes.addressof(buffer)
        last = first + len(data) - 1
        # cs_change makes the chip select (/SS) rise after each byte, as it would between calls.
        # That lets the module realign after a missed or extra clock edge. On the last transfer the
        # flag would keep /SS low instead.
        transfers = [
            TRANSFER.pack(place, place, 1, 0, math.ceil(gap * 1e6 - 1e-6), 0, place != last)
            for place, gap in enumerate(gaps, first)
        ]
        refusal = self._send(b"".join(transfers))
        if refusal is None:
            return buffer.raw
        self.longest = max(len(data) // 2, 1) if refusal == errno.EMSGSIZE else 1
        log.debug("SPI messages are cut to %d bytes: %s.", self.longest, os.strerror(refusal))
        return b""

    def _send(self, message: bytes) -> int | None:
        """Returns the error number if the kernel refuses the message."""
        import fcntl

        # _IOW('k', 0, char[size]), as ARM, x86 and RISC-V encode it.
        request = 1 << 30 | len(message) << 16 | ord("k") << 8
        try:
            fcntl.ioctl(self._device.fileno(), request, message)
        except OSError as error:
            if error.errno not in _REFUSALS:
                raise
            return error.errno
        except (TypeError, ValueError):
            # An object that only acts like a SpiDev has no descriptor.
            return errno.ENOTTY
        return None
