"""Names the commands in a stream of bytes, one to a line."""

from collections.abc import Callable
from dataclasses import dataclass, field

from luma_noritake.simulator.module import Module

_SHOWN_BYTES, _LONGEST_TEXT = 16, 48
#: Seconds. What comes later gets a line of its own, so that its time is seen.
_LONGEST_RUN = 0.5


@dataclass
class _Line:
    #: Seconds at which its first byte was sent.
    at: float
    name: str = "unfinished command"
    data: bytearray = field(default_factory=bytearray)
    undefined: list[str] = field(default_factory=list)

    def is_continued_by(self, line: "_Line") -> bool:
        """A run of text takes one line, and so does a command of one byte that is repeated."""
        if line.name != self.name or line.at > self.at + _LONGEST_RUN:
            return False
        return len(self.data) < _LONGEST_TEXT if self.name == "text" else line.data == self.data[:1]

    def __str__(self) -> str:
        shown = self.data[:_SHOWN_BYTES].hex(" ")
        if self.name == "text":
            shown = (
                '"' + "".join(chr(n) if 32 <= n < 127 else f"<{n:02x}>" for n in self.data) + '"'
            )
        elif len(self.data) > _SHOWN_BYTES:
            shown += f" ... ({len(self.data)} bytes)"
        notes = (f"\n{'':13}undefined: {note}" for note in dict.fromkeys(self.undefined))
        return f"{self.at:11.6f}  {self.name:24} {shown}".rstrip() + "".join(notes)


class Listing:
    """Has a module of its own decode the bytes, and waits for it so that it drops none."""

    def __init__(self, module: Module, write: Callable[[str], None]) -> None:
        self._module, self._write = module, write
        module.observer, module.lenient = self._observe, True
        self._at = 0.0
        #: The command that is being read, and the last one, to which it may be added.
        self._open: _Line | None = None
        self._last: _Line | None = None

    def sent(self, at: float, data: bytes) -> None:
        module, self._at = self._module, at
        for byte in data:
            # A sign listens only after its own address, and this one is to hear them all.
            module.address = byte
            module.receive(byte, max(module.now, module.ready_at))
            self._settle()

    def reset(self, at: float) -> None:
        self.finish()
        self.note(at, "(pulse on /RES)")
        self._module.hardware_reset(self._module.now)
        self._settle()

    def note(self, at: float, name: str, data: bytes = b"") -> None:
        """List something that is no command."""
        self._flush()
        self._write(str(_Line(at, name, bytearray(data))))

    def finish(self) -> None:
        self._flush()
        self._last, self._open = self._open, None
        self._flush()

    def _settle(self) -> None:
        while not self._module.settled:
            self._module.run_until(self._module.next_work)

    def _observe(self, byte: int, name: str | None) -> None:
        line = self._open = self._open or _Line(self._at)
        line.data.append(byte)
        line.undefined += self._module.undefined
        self._module.undefined.clear()
        if name is None:
            return
        line.name, self._open, last = name, None, self._last
        if last and last.is_continued_by(line):
            last.data += line.data
            last.undefined += line.undefined
            return
        self._flush()
        self._last = line
        if len(line.data) > 1:
            self._flush()

    def _flush(self) -> None:
        if self._last:
            self._write(str(self._last))
        self._last = None
