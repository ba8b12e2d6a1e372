"""Stands between a link and its interface, and copies all that passes into a trace."""

import os
from collections.abc import Sequence
from typing import Any, cast

from luma_noritake.interface.base import Interface
from luma_noritake.interface.trace import Event, Header, Kind, TraceWriter
from luma_noritake.models import Model


class TracingInterface:
    """Records writes, reads and resets. Every other attribute is the wrapped interface's."""

    def __init__(self, interface: Interface, model: Model, path: str | os.PathLike[str]) -> None:
        self._interface = interface
        settings = (getattr(interface, name) for name in Header._fields[1:])
        self._writer = TraceWriter(path, Header(model.part_number, *settings))
        self._started = interface.clock.now()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._interface, name)

    def write(self, data: bytes) -> None:
        self._record(Kind.SENT, data)
        self._interface.write(data)

    def write_spaced(self, data: bytes, gaps: Sequence[float]) -> None:
        if self._interface.run_length == 1:
            # Send byte by byte through `write` above, so that each byte's true time is recorded.
            Interface.write_spaced(cast(Interface, self), data, gaps)
            return
        at = self._now()
        for byte, gap in zip(data, gaps, strict=True):
            self._writer.add(Event(at, Kind.SENT, bytes((byte,))))
            at += self._interface.byte_time + gap
        self._interface.write_spaced(data, gaps)

    def read(self, count: int = 0, timeout: float = 0) -> bytes:
        if data := self._interface.read(count, timeout):
            self._record(Kind.RECEIVED, data)
        return data

    def pulse_reset(self) -> None:
        self._interface.pulse_reset()
        self._record(Kind.RESET)

    def expect_buffer(self) -> None:
        self._record(Kind.BUFFERED)

    def cleanup(self) -> None:
        self._writer.close()
        self._interface.cleanup()

    def _record(self, kind: Kind, data: bytes = b"") -> None:
        self._writer.add(Event(self._now(), kind, data))

    def _now(self) -> float:
        return self._interface.clock.now() - self._started
