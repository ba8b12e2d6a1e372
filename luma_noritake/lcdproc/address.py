"""Where LCDd listens for its clients."""

import errno
import ipaddress
import re
import socket
from typing import NamedTuple

from luma_noritake.errors import ArgumentError, DeviceInUseError

_FORM = re.compile(r"(?P<host>[^:]*):(?P<port>[0-9]{1,5})")
_CURES = {
    errno.EADDRNOTAVAIL: "Give one of this computer's own addresses",
    errno.EACCES: "Give a port from 1024 up",
}


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        return ipaddress.IPv4Address(self.host).is_loopback


DEFAULT_ADDRESS = Address("127.0.0.1", 13666)


def parse_address(text: str | None) -> Address:
    if text is None:
        return DEFAULT_ADDRESS
    form = _FORM.fullmatch(text.strip()) if isinstance(text, str) else None
    if not form or int(form["port"]) > 0xFFFF:
        raise ArgumentError(f"Cannot listen on {text!r}. Give HOST:PORT, as in {DEFAULT_ADDRESS}.")
    # Given anything but an IPv4 address, even "localhost", LCDd listens on every network.
    host = DEFAULT_ADDRESS.host if form["host"].lower() in ("", "localhost") else form["host"]
    try:
        return Address(str(ipaddress.IPv4Address(host)), int(form["port"]))
    except ValueError:
        raise ArgumentError(
            f"LCDd cannot listen on {host!r}. Give an IPv4 address, as in {DEFAULT_ADDRESS}."
        ) from None


def free_address(address: Address) -> Address:
    """Check that LCDd could listen on the address now, and return it. Port 0 picks a free port."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(address)
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise DeviceInUseError(
                    f"{address} is taken, most likely by another LCDd. Stop that with `sudo "
                    "systemctl disable --now lcdproc`, or choose another port with --listen "
                    f"{address.host}:{address.port % 0xFFFF + 1}."
                ) from error
            cure = _CURES.get(error.errno or 0, "Give another address")
            raise ArgumentError(f"Cannot listen on {address}: {error.strerror}. {cure}.") from error
        return Address(*probe.getsockname())
