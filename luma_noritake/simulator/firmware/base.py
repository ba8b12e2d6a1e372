"""What the command sets share: a table-driven parser, hex mode and macro playback.

A firmware takes one byte at a time and answers with its busy time. Whether the byte came too early
is the business of ``module.py``.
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

HEX_PREFIX = 0x60
_HEX_DIGITS = b"0123456789ABCDEF"

#: A command that is being read. It is a generator, so that it reads like straight code: ``byte =
#: yield seconds`` gives the busy time of the byte before and waits for the next. It returns the
#: busy time of its last byte.
Reading = Generator[float, int, float]


#: The last byte's busy time, None for the ordinary one, or a reading of more bytes.
Outcome = float | Reading | None


class Handler(NamedTuple):
    """How the firmware reads and runs one command."""

    #: The command's name in a listing.
    name: str
    #: How many bytes follow the opcode, and are handed to ``run``.
    parameters: int
    run: Callable[..., Outcome]


#: By opcode.
Handlers = dict[int, Handler]


def _finished(busy: float) -> Reading:
    yield from ()
    return busy


@dataclass(frozen=True)
class Board:
    """The parts of a module around its firmware."""

    model: Model
    eeprom: Eeprom
    port: Port
    #: Queues bytes for the host, from a given moment on.
    reply: Callable[[bytes, float], None]
    #: Notes something that the sources leave undefined.
    report: Callable[[str], None]
    version: int
    #: The multi-drop address, as the switches are set at the moment.
    address: Callable[[], int]
    #: Changes the UART's rate and parity until the next power-up.
    set_format: Callable[[LineFormat], None]
    #: Boots the module afresh.
    restart: Callable[[], None]
    #: The names of the assumptions that this module breaks.
    quirks: frozenset[str]


class Firmware(ABC):
    #: The highest level of ``brightness``.
    brightest = 7

    def __init__(self, board: Board) -> None:
        self.board = board
        self.model, self.timing = board.model, board.model.timing
        self.eeprom, self.report, self.quirks = board.eeprom, board.report, board.quirks
        self.ram = Ram(board.model.memory_width or board.model.width, board.model.height)
        self.now = 0.0
        self.powered = True
        #: Whether a macro runs, and whether it has jumped to another and so may never end.
        self.playing = self.looping = False
        self._playback: deque[int] = deque()
        self._hex_mode = True
        #: The digits since a hex prefix. None: there was no prefix.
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
        """Take the power-on defaults."""

    @abstractmethod
    def boot(self) -> None:
        """Do what follows a power-up, once the module is ready at ``now``."""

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
        """Learn that a byte was lost or malformed."""

    def feed(self, byte: int, at: float) -> float:
        """Take a byte from the wire, and return the busy time."""
        self.now = at
        return self._step(byte)

    def feed_during_macro(self, byte: int, at: float) -> bool:
        """Take a byte that arrives while a macro runs, if this firmware listens then."""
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
        return self._step(byte)

    def _start_macro(self, number: int) -> None:
        self._playback = deque(self.eeprom.macros.get(number, b""))
        self.playing = bool(self._playback)

    def _store_macro(self, number: int, length: int, valid: bool = True) -> Reading:
        if not length:
            self.report("a macro of length 0")
        # The cells are written as the bytes come, so a store that is cut short counts too.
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
        """Decode a prefix or what follows one. None: there is no byte yet."""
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
        """Not a generator itself, since each byte of a picture would pass through one more."""
        if isinstance(outcome, GeneratorType):
            return outcome
        return _finished(self.timing.byte if outcome is None else cast(float, outcome))

    def _each_of(self, opcodes: range, name: str, run: Callable[[int], Outcome]) -> Handlers:
        """One command for all these opcodes. ``run`` is told which it was."""
        return dict.fromkeys(opcodes, Handler(name, 0, lambda: run(self._opcode)))

    def _group(self, commands: Handlers, prefix: str = "1BH ") -> Handler:
        """The commands that open with the same bytes, which ``prefix`` spells."""
        return Handler(prefix.strip(), 1, lambda opcode: self._run(commands, opcode, prefix))

    def _rom_code(self, code: int) -> int:
        return code ^ 1 if "other-characters" in self.quirks and code > 0x5D else code

    def _text_pen(self, usual: Pen = None) -> Pen:
        return operator.or_ if "see-through-text" in self.quirks else usual

    def _check_edge(self, fits: bool, what: str) -> None:
        if not fits:
            self.report(f"{what} past an edge")

    def _check_corners(self, box: Box, what: str) -> bool:
        if box[2] < box[0] or box[3] < box[1]:
            self.report(f"{what} with reversed corners {box}")
            return False
        return True


class CursorFirmware(Firmware):
    """A firmware with a cursor in two dimensions, which area commands leave anywhere."""

    _x: int
    _y: int
    _cursor_lost: bool

    def _place_cursor(self, x: int, y: int) -> None:
        self._x, self._y, self._cursor_lost = x, y, False

    def _use_cursor(self, what: str) -> None:
        if self._cursor_lost:
            self.report(f"{what} at the cursor, which an earlier command has left undefined")

    def _lose_cursor(self, box: Box) -> None:
        self._x, self._y, self._cursor_lost = box[2], box[3], True

    def _area(self, name: str, paint: Callable[[Box, bytes], bool], table: bytes) -> Handler:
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
        return DOTS[byte][::-1] if "mirrored-rows" in self.quirks else DOTS[byte]

    def _gap_after(self, font: Font, code: int, usual: int) -> int:
        is_mini_mark = font.charset is Charset.MINI and chr(code) in " !"
        return usual + (is_mini_mark and "wide-mini-font" in self.quirks)

    def _pixel(self, dot: bytes) -> None:
        self._use_cursor("a pixel")
        if "swapped-pixels" in self.quirks:
            dot = dot.translate(INVERT)
        self._check_edge(self.ram.row(self._x, self._y, dot), "a pixel")
