"""How the GU-7000 and GU-3000 series parse commands, and the state that the commands share."""

from abc import abstractmethod
from collections.abc import Callable, Container, Generator
from typing import NamedTuple

from PIL import Image, ImageChops

from luma_noritake.simulator.firmware.base import Firmware, Handler, Handlers, Outcome, Reading
from luma_noritake.simulator.firmware.series.actions import Blink, Shift
from luma_noritake.simulator.firmware.series.fonts import Typesetter
from luma_noritake.simulator.firmware.series.screen import Screen

#: Handlers by their commands' opening bytes in hexadecimal, such as ``"1f 28 61 01"``.
Table = dict[str, Handler]

# No source gives the rate at which the cursor mark blinks.
_CURSOR_BLINK = 0.5


class Parameter(NamedTuple):
    """One of a command's parameters, which must have one of the allowed values."""

    allowed: Container[int]
    #: The parameter's length in bytes, sent with the lowest byte first.
    size: int = 1


#: A parameter that is any byte, any two bytes, or a choice between 0 and 1.
ANY, ANY_WORD, SWITCH = Parameter(range(0x100)), Parameter(range(0x10000), 2), Parameter((0, 1))
#: A parameter that must be 01H, such as the last byte of an image's header.
ONE = Parameter((1,))


def between(least: int, most: int, size: int = 1) -> Parameter:
    return Parameter(range(least, most + 1), size)


def literally(text: bytes) -> list[Parameter]:
    """Return parameters that must be exactly these bytes."""
    return [Parameter((byte,)) for byte in text]


class _OutOfRangeError(Exception):
    """Ends a command at a bad parameter."""


class SeriesBase(Firmware):
    brightest = 8
    #: Seconds in a tick, the unit in which commands give the times of blinks and scrolls.
    _tick = 0.014

    @abstractmethod
    def _table(self) -> Table: ...

    def reset(self) -> None:
        self.ram.clear()
        self._screen, self._text = Screen(self.ram, self.model.width), Typesetter()
        self.powered, self._brightness_eighths = True, 8
        self._blink: Blink | None = None
        self._screen_saver: Blink | None = None
        self._shift = Shift()
        self._cursor_mark = False

    def boot(self) -> None:
        """Nothing follows a power-up, as long as no macro is stored for it."""

    def feed(self, byte: int, at: float) -> float:
        self.now, self._screen_saver = at, None
        return self._step(byte)

    def picture(self, at: float) -> Image.Image:
        to_go = self._shift.bytes_to_go(at)
        memory = self._screen.seen_from(-to_go) if to_go else self.ram.image()
        image = memory.crop((0, 0, *self.model.size))
        if self._cursor_mark and not int(at / _CURSOR_BLINK) % 2:
            x, y = self._screen.window.x, self._screen.window.y
            image.paste(ImageChops.invert(image.crop((x, y, x + 1, y + 8))), (x, y))
        action = self._screen_saver or self._blink
        return action.apply(image, at) if action else image

    def brightness(self, at: float) -> int:
        return self._brightness_eighths

    def moves(self, at: float) -> bool:
        action = self._screen_saver or self._blink
        return bool(
            self._cursor_mark or self._shift.bytes_to_go(at) or (action and action.moves(at))
        )

    @property
    def _suffix(self) -> str:
        """The end of the part number, such as ``7003B``, which tells what commands a part has."""
        return self.model.part_number.partition("-")[2]

    # Reading commands

    def _command_table(self) -> Handlers:
        return self._tree({bytes.fromhex(key): each for key, each in self._table().items()}, "")

    def _tree(self, table: dict[bytes, Handler], prefix: str) -> Handlers:
        """Convert a table keyed by byte sequences to nested handlers, one level for each byte."""
        commands = {key[0]: command for key, command in table.items() if len(key) == 1}
        for first in {key[0] for key in table if len(key) > 1}:
            rest = {key[1:]: command for key, command in table.items() if key[0] == first}
            longer = f"{prefix}{first:02X}H "
            commands[first] = self._group(self._tree(rest, longer), longer)
        return commands

    def _command(self, name: str, run: Callable[..., Outcome], *parameters: Parameter) -> Handler:
        """Return a handler that reads the parameters and passes their values to ``run``.

        A parameter that is out of range ends the command, and the bytes after it are read as new
        commands.
        """

        def read() -> Reading:
            try:
                values = yield from self._read(*parameters)
                return (yield from self._finish(run(*values)))
            except _OutOfRangeError as error:
                self.report(f"{name}: the parameter {error} is out of range, and ends the command")
                return self.timing.byte

        return Handler(name, 0, read)

    def _not_simulated(self, name: str, *parameters: Parameter, data: int = 0) -> Handler:
        """Return a handler that reads the parameters and ``data`` more bytes, but does nothing."""
        return self._command(name, lambda *_: self._skip(name, data), *parameters)

    def _skip(self, name: str, length: int) -> Reading:
        """Report that ``name`` is not simulated, and discard its ``length`` bytes of data."""
        self.report(f"{name} is not simulated")
        yield from self._read_bytes(length)
        return self.timing.byte

    def _read(self, *parameters: Parameter) -> Generator[float, int, list[int]]:
        values = []
        for allowed, size in parameters:
            value = int.from_bytes((yield from self._read_bytes(size)), "little")
            if value not in allowed:
                raise _OutOfRangeError(f"{value:0{2 * size}X}H")
            values.append(value)
        return values

    def _read_bytes(self, length: int) -> Generator[float, int, bytes]:
        data = bytearray()
        for _ in range(length):
            data.append((yield self.timing.byte))
        return bytes(data)

    def _blocking(self, seconds: float) -> float:
        """Return the busy time of a command that keeps the module busy for ``seconds``."""
        return max(seconds, self.timing.byte)
