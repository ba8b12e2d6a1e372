"""What the command sets share: a table-driven parser, hex mode and macro playback.

A firmware takes one byte at a time and returns its busy time: the seconds until it can take the
next byte. ``module.py`` decides whether a byte came too early.

A macro is a sequence of commands that is stored in the module's EEPROM. A quirk is a named way in
which a simulated module departs from what the driver assumes: see ``wire/quirks.py``.
"""

import operator
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass
from types import GeneratorType
from typing import NamedTuple, cast

from PIL import Image

from luma_noritake.models import Charset, Font, Model
from luma_noritake.simulator.firmware.eeprom import Eeprom
from luma_noritake.simulator.firmware.port import Port
from luma_noritake.simulator.firmware.ram import DOTS, INVERT, Pen, Ram
from luma_noritake.simulator.wire.uart import LineFormat
from luma_noritake.support.arguments import Box, Point

#: In hex mode, this byte and two hex digits stand for one byte. Sent twice, it stands for itself.
HEX_PREFIX = 0x60
_HEX_DIGITS = b"0123456789ABCDEF"

#: A generator that reads the rest of a command, so that a handler can be written as straight code.
#: ``byte = yield seconds`` reports the busy time of the previous byte and waits for the next byte.
#: The generator returns the busy time of the command's last byte.
Reading = Generator[float, int, float]


#: What a handler returns: the busy time of the command's last byte, None for the ordinary
#: ``Timing.byte``, or a ``Reading`` if the command has more bytes.
Outcome = float | Reading | None


class Handler(NamedTuple):
    """How the firmware reads and runs one command."""

    #: The command's name, as ``views/listing.py`` prints it.
    name: str
    #: How many bytes follow the opcode, and are handed to ``run``.
    parameters: int
    run: Callable[..., Outcome]


#: A command set's handlers, by opcode.
Handlers = dict[int, Handler]


def _finished(busy: float) -> Reading:
    """Return a ``Reading`` that needs no more bytes."""
    yield from ()
    return busy


@dataclass(frozen=True)
class Board:
    """What a firmware needs from the rest of its module."""

    model: Model
    eeprom: Eeprom
    port: Port
    #: Queues bytes for the host, from a given moment on.
    reply: Callable[[bytes, float], None]
    #: Adds a note to ``Module.undefined``: the host did something that the datasheets leave open.
    report: Callable[[str], None]
    #: The firmware version.
    version: int
    #: Returns the current address of a sign (a GU96x8M) on its shared line.
    address: Callable[[], int]
    #: Changes the UART's rate and parity until the next power-up.
    set_format: Callable[[LineFormat], None]
    #: Boots the module afresh.
    restart: Callable[[], None]
    #: The names of the module's quirks, from ``wire/quirks.py``.
    quirks: frozenset[str]


class Firmware(ABC):
    """The base of every command set. A new instance is made at each power-up."""

    #: The highest level of ``brightness``.
    brightest = 7

    def __init__(self, board: Board) -> None:
        self.board = board
        self.model, self.timing = board.model, board.model.timing
        self.eeprom, self.report, self.quirks = board.eeprom, board.report, board.quirks
        self.ram = Ram(board.model.memory_width or board.model.width, board.model.height)
        self.now = 0.0
        self.powered = True
        #: ``playing``: a macro is running. ``looping``: it was started by a macro, so playback may
        #: never end.
        self.playing = self.looping = False
        self._playback: deque[int] = deque()
        self._hex_mode = True
        #: The hex digits received since a hex prefix, or None outside a hex sequence.
        self._digits: list[int] | None = None
        self._between_commands = True
        #: The name of the command that is being read or, between commands, of the last one.
        self.command_name = ""
        self._opcode = 0
        self._commands = self._command_table()
        self._restart_parser()
        self.reset()

    @abstractmethod
    def _command_table(self) -> Handlers: ...

    @abstractmethod
    def reset(self) -> None:
        """Restore the power-on defaults."""

    @abstractmethod
    def boot(self) -> None:
        """Do what the module does when it has finished booting, such as run a start-up macro."""

    @abstractmethod
    def picture(self, at: float) -> Image.Image: ...

    def brightness(self, at: float) -> int:
        return self.brightest

    @property
    def in_mid_command(self) -> bool:
        return not self._between_commands or self._digits is not None

    def moves(self, at: float) -> bool:
        """Whether the glass may still change after ``at`` without another byte."""
        return False

    def note_bad_byte(self, at: float) -> None:  # noqa: B027
        """React to a byte that was lost, malformed or unknown. Most families do nothing."""

    def feed(self, byte: int, at: float) -> float:
        """Take a byte from the wire, and return the busy time."""
        self.now = at
        return self._step(byte)

    def feed_during_macro(self, byte: int, at: float) -> bool:
        """Offer a byte that arrives during a macro, and return whether the firmware took it."""
        return False

    def play(self, at: float) -> float:
        """Run the next byte of the macro, and return the busy time."""
        self.now = at
        if not self._playback:
            self.playing = self.looping = False
            if not self._between_commands:
                self.report("a macro ends in the middle of a command")
            return 0
        byte = self._playback.popleft()
        if byte == HEX_PREFIX and self._hex_mode:
            self.report("60H in a macro while hex mode is on")
        return self._execute(byte)

    def _execute(self, byte: int) -> float:
        """Run a byte that needs no hex decoding, and return the busy time."""
        return self._step(byte)

    def _start_macro(self, number: int) -> None:
        self._playback = deque(self.eeprom.macros.get(number, b""))
        self.playing = bool(self._playback)

    def _store_macro(self, number: int, length: int, valid: bool = True) -> Reading:
        """Read ``length`` bytes into a macro. Unless ``valid``, they are read but not stored."""
        if not length:
            self.report("a macro of length 0")
        # Count the write first. A module writes its EEPROM as the bytes come, so a store that is
        # cut short counts too.
        allowed = valid and self.eeprom.write()
        data = bytearray()
        for _ in range(length):
            data.append((yield self.timing.store if data else self.timing.byte))
        limit = self.model.macro_bytes
        others = self.eeprom.macro_bytes - len(self.eeprom.macros.get(number, b""))
        if limit is not None and others + length > limit:
            self.report(f"macros of {others + length} bytes, where {limit} fit")
        elif allowed:
            self.eeprom.macros[number] = bytes(data)
        return self.timing.store_last

    def _unhex(self, byte: int) -> int | None:
        """Take one byte of a hex sequence. Return the decoded byte, or None if there is none."""
        digits, self._digits = self._digits, None
        if digits is None:
            self._digits = []
        elif byte == HEX_PREFIX and not digits:
            return byte
        elif byte not in _HEX_DIGITS:
            self.report(f"{byte:02X}H after the hex prefix is no digit")
        elif digits:
            return digits[0] << 4 | _HEX_DIGITS.index(byte)
        else:
            self._digits = [_HEX_DIGITS.index(byte)]
        return None

    def _restart_parser(self) -> None:
        parser = self._parse()
        next(parser)
        #: Hands the parser one byte, and returns the busy time.
        self._step = parser.send

    def _parse(self) -> Reading:
        busy = 0.0
        while True:
            self._between_commands = True
            self._opcode = yield busy
            self._between_commands = False
            outcome = self._run(self._commands, self._opcode)
            busy = self.timing.byte if outcome is None else (yield from self._finish(outcome))

    def _run(self, commands: Handlers, opcode: int, prefix: str = "") -> Outcome:
        command = commands.get(opcode)
        self.command_name = command.name if command else "unknown command"
        if command is None:
            self.report(f"unknown command {prefix}{opcode:02X}H")
            self.note_bad_byte(self.now)
            return None
        return self._run_with_parameters(command) if command.parameters else command.run()

    def _run_with_parameters(self, command: Handler) -> Reading:
        parameters = []
        for _ in range(command.parameters):
            parameters.append((yield self.timing.byte))
        return (yield from self._finish(command.run(*parameters)))

    def _finish(self, outcome: Outcome) -> Reading:
        """Convert any outcome to a ``Reading``.

        This is a plain function for speed. As a generator, it would be one more layer for every
        byte of a picture to pass through.
        """
        if isinstance(outcome, GeneratorType):
            return outcome
        return _finished(self.timing.byte if outcome is None else cast(float, outcome))

    def _each_of(self, opcodes: range, name: str, run: Callable[[int], Outcome]) -> Handlers:
        """Return one handler for a range of opcodes. ``run`` is passed the opcode that came."""
        return dict.fromkeys(opcodes, Handler(name, 0, lambda: run(self._opcode)))

    def _group(self, commands: Handlers, prefix: str = "1BH ") -> Handler:
        """Return a handler for a prefix, which looks the next byte up in ``commands``.

        ``prefix`` is the prefix as text, for listings and reports.
        """
        return Handler(prefix.strip(), 1, lambda opcode: self._run(commands, opcode, prefix))

    def _rom_code(self, code: int) -> int:
        """Return the ROM code to draw for a character code. Only a quirk makes the two differ."""
        return code ^ 1 if "other-characters" in self.quirks and code > 0x5D else code

    def _text_pen(self, usual: Pen = None) -> Pen:
        return operator.or_ if "see-through-text" in self.quirks else usual

    def _check_edge(self, fits: bool, what: str) -> None:
        if not fits:
            self.report(f"{what} past an edge")

    def _check_corners(self, box: Box, what: str) -> bool:
        """Return whether the box's corners are in order, and report them if they are not."""
        if box[2] < box[0] or box[3] < box[1]:
            self.report(f"{what} with reversed corners {box}")
            return False
        return True


class CursorFirmware(Firmware):
    """A firmware with an (x, y) cursor, which area commands and some others leave undefined."""

    _x: int
    _y: int
    _cursor_lost: bool

    def _set_power(self, on: bool) -> None:
        self.powered = on

    def _place_cursor(self, x: int, y: int) -> None:
        self._x, self._y, self._cursor_lost = x, y, False

    def _use_cursor(self, what: str) -> None:
        """Report ``what`` if it relies on the cursor while the position is undefined."""
        if self._cursor_lost:
            self.report(f"{what} at the cursor, which an earlier command has left undefined")

    def _lose_cursor(self, box: Box) -> None:
        self._x, self._y, self._cursor_lost = box[2], box[3], True

    def _area(self, name: str, paint: Callable[[Box, bytes], bool], table: bytes) -> Handler:
        """Return the handler of an area command, which fills, clears or inverts a rectangle.

        ``paint`` is ``Ram.area`` or ``Ram.outline``, and ``table`` is FILL, CLEAR or INVERT.
        """

        def run(left: int, top: int, right: int, bottom: int) -> float:
            short = "short-areas" in self.quirks
            box = left, top, right - short, bottom - short
            if self._check_corners(box, "an area command"):
                self._check_edge(paint(box, table), "an area command")
            self._lose_cursor(box)
            return self.timing.area

        return Handler(name, 4, run)

    def _draw_line(self, start: Point, end: Point) -> None:
        if "long-lines" in self.quirks:
            end = end[0] + 1, end[1]
        self._check_edge(self.ram.line(start, end), "a line")

    def _row_of(self, byte: int) -> bytes:
        """Return the eight dots of a horizontal data byte, from left to right."""
        return DOTS[byte][::-1] if "mirrored-rows" in self.quirks else DOTS[byte]

    def _gap_after(self, font: Font, code: int, usual: int) -> int:
        """Return the number of blank columns after a character. Only a quirk changes it."""
        is_mini_mark = font.charset is Charset.MINI and chr(code) in " !"
        return usual + (is_mini_mark and "wide-mini-font" in self.quirks)

    def _pixel(self, dot: bytes) -> None:
        self._use_cursor("a pixel")
        if "swapped-pixels" in self.quirks:
            dot = dot.translate(INVERT)
        self._check_edge(self.ram.row(self._x, self._y, dot), "a pixel")
