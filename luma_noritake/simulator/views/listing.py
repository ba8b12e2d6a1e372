"""Lists the commands in a stream of bytes by name, one to a line."""

from collections.abc import Callable
from dataclasses import dataclass, field

from luma_noritake.simulator.module import Module

_MOST_HEX_BYTES, _LONGEST_TEXT = 16, 48
#: Commands share a line only if they come within this many seconds of its start, so that the time
#: of a later command can be seen.
_LONGEST_RUN = 0.5


@dataclass
class _Line:
    #: When the line's first byte was sent, in seconds.
    at: float
    name: str = "unfinished command"
    data: bytearray = field(default_factory=bytearray)
    undefined: list[str] = field(default_factory=list)

    def is_continued_by(self, line: "_Line") -> bool:
        """Whether ``line`` can join this line, as more text or a repeat of a one-byte command."""
        if line.name != self.name or line.at > self.at + _LONGEST_RUN:
            return False
        return len(self.data) < _LONGEST_TEXT if self.name == "text" else line.data == self.data[:1]

    def __str__(self) -> str:
        shown = self.data[:_MOST_HEX_BYTES].hex(" ")
        if self.name == "text":
            shown = (
                '"' + "".join(chr(n) if 32 <= n < 127 else f"<{n:02x}>" for n in self.data) + '"'
            )
        elif len(self.data) > _MOST_HEX_BYTES:
            shown += f" ... ({len(self.data)} bytes)"
        notes = (f"\n{'':13}undefined: {note}" for note in dict.fromkeys(self.undefined))
        return f"{self.at:11.6f}  {self.name:24} {shown}".rstrip() + "".join(notes)


class Listing:
    """Decodes bytes with a simulated module, which is given as long as it needs for each byte."""

    def __init__(self, module: Module, write: Callable[[str], None]) -> None:
        self._module, self._write = module, write
        module.observer, module.lenient = self._observe, True
        self._at = 0.0
        #: The command that is still being read.
        self._unfinished: _Line | None = None
        #: The last complete line, which is not written yet since the next command may join it.
        self._unwritten: _Line | None = None

    def sent(self, at: float, data: bytes) -> None:
        module, self._at = self._module, at
        for byte in data:
            # A sign (a GU96x8M) ignores commands until its own address is sent. Any byte may turn
            # out to be an address, so give the module that address first. It then decodes the
            # commands for all signs.
            module.address = byte
            module.receive(byte, max(module.now, module.ready_at))
            self._settle()

    def reset(self, at: float) -> None:
        self.finish()
        self.note(at, "(pulse on /RES)")
        self._module.hardware_reset(self._module.now)
        self._settle()

    def note(self, at: float, name: str, data: bytes = b"") -> None:
        """List an event that is not a command, such as a reply."""
        self._flush()
        self._write(str(_Line(at, name, bytearray(data))))

    def finish(self) -> None:
        self._flush()
        self._unwritten, self._unfinished = self._unfinished, None
        self._flush()

    def _settle(self) -> None:
        while not self._module.settled:
            self._module.run_until(self._module.next_work)

    def _observe(self, byte: int, name: str | None) -> None:
        line = self._unfinished = self._unfinished or _Line(self._at)
        line.data.append(byte)
        line.undefined += self._module.undefined
        self._module.undefined.clear()
        if name is None:
            return
        line.name, self._unfinished, last = name, None, self._unwritten
        if last and last.is_continued_by(line):
            last.data += line.data
            last.undefined += line.undefined
            return
        self._flush()
        self._unwritten = line
        if len(line.data) > 1:
            self._flush()

    def _flush(self) -> None:
        if self._unwritten:
            self._write(str(self._unwritten))
        self._unwritten = None
