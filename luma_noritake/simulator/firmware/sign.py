"""The command set of the GU96x8M signs, which share one line and never reply.

Every sign listens for the attention sequence: three 1EH, then an address or an order to erase or
stop the macros. Only the signs that the last address selected run other commands. Address 0 selects
them all.

Where the datasheet is silent, the simulator makes three guesses. A delay of FFH lasts 3 s. A sign
that is running a macro hears only attention sequences. Erase and stop reach every sign.
"""

import random
from collections.abc import Sequence
from functools import partial

from PIL import Image, ImageChops

from luma_noritake.simulator.firmware import rom
from luma_noritake.simulator.firmware.base import HEX_PREFIX, Firmware, Handler, Handlers, Reading
from luma_noritake.simulator.firmware.ram import DOTS, Pen

_ATTENTION, _ATTENTION_LENGTH = 0x1E, 3
#: After an attention sequence comes _ERASE, _STOP, or an address from 0 to _LAST_ADDRESS.
_ERASE, _STOP, _LAST_ADDRESS = 0xFE, 0xFF, 0x3F
#: The codes from E0H up run macros. The first macro also runs at power-up.
_FIRST_MACRO = 0xE0
_COLUMNS, _BUFFER_LENGTH = 0x80, 16
# No source gives these times. A delay of FFH is taken for the datasheet's "up to 3 seconds".
_DELAY_UNIT = 3 / 255
_EFFECT_TIME = 0.5
#: The time that one macro takes to start another.
_JUMP_TIME = 0.01


def _transition(old: Image.Image, new: Image.Image, effect: int, done: float) -> Image.Image:
    """Return the picture part of the way through an effect, with ``done`` from 0 to 1.

    No source says which number is which effect, so these are placeholders: wipe, scroll, dissolve
    and curtain.
    """
    width, height = new.size
    image, reach = old.copy(), round(width * done)
    match effect % 4:
        case 0:
            image.paste(new.crop((0, 0, reach, height)))
        case 1:
            image.paste(old, (0, -round(height * done)))
            image.paste(new, (0, height - round(height * done)))
        case 2:
            noise = Image.frombytes("L", new.size, random.Random(0).randbytes(width * height))
            image.paste(new, mask=noise.point(lambda value: 255 * (value < 256 * done)))
        case _:
            left = (width - reach) // 2
            image.paste(new.crop((left, 0, left + reach, height)), (left, 0))
    return image


class SignFirmware(Firmware):
    _selected = True
    #: How many 1EH in a row have just arrived, and how many of those were read as commands rather
    #: than as another command's data.
    _attention = _attention_as_commands = 0

    def _command_table(self) -> Handlers:
        return {
            0x10: Handler("reset", 0, self._soft_reset),
            0x11: Handler("toggle scrolling", 0, partial(self._toggle, "_scrolls")),
            0x12: Handler("toggle direction", 0, partial(self._toggle, "_backwards")),
            0x13: Handler("toggle power", 0, partial(self._toggle, "powered")),
            0x14: Handler("toggle inversion", 0, partial(self._toggle, "_inverted")),
            0x15: Handler("cursor", 1, partial(self._move, relative=False)),
            0x16: Handler("move cursor", 1, partial(self._move, relative=True)),
            0x17: Handler("graphic write", 1, self._graphic_write),
            0x18: Handler("clear buffer", 0, lambda: self._buffer.clear()),
            0x19: Handler("buffer a character", 1, self._buffer_character),
            0x1A: Handler("show buffer", 1, self._show_buffer),
            0x1C: Handler("store macro", 2, self._set_macro),
            0x1D: Handler("delay", 1, self._delay),
            0x1E: Handler("attention", 0, self._count_attention),
            **self._each_of(range(0x20, _FIRST_MACRO), "text", self._character),
            **self._each_of(range(_FIRST_MACRO, 0x100), "run macro", self._run_macro),
        }

    def reset(self) -> None:
        self.ram.clear()
        self.powered = True
        self._scrolls = self._backwards = self._inverted = False
        self._column = 0
        self._buffer = bytearray()
        #: The latest effect, as (the picture that it replaces, its number, its start time).
        self._effect: tuple[Image.Image, int, float] | None = None

    def boot(self) -> None:
        self._start_macro(_FIRST_MACRO)

    def picture(self, at: float) -> Image.Image:
        image = self.ram.image()
        if self._effect and self.moves(at):
            old, number, began = self._effect
            image = _transition(old, image, number, max(at - began, 0) / _EFFECT_TIME)
        return ImageChops.invert(image) if self._inverted else image

    def moves(self, at: float) -> bool:
        return self._effect is not None and at < self._effect[2] + _EFFECT_TIME

    def feed(self, byte: int, at: float) -> float:
        self.now = at
        decoded = self._decode(byte)
        if decoded is None:
            return self.timing.byte
        if self._attention == _ATTENTION_LENGTH:
            if self._selected and self._attention_as_commands < _ATTENTION_LENGTH:
                self.report("three 1EH in a row inside a command")
                self._restart_parser()
            return self._after_attention(decoded)
        self._track_attention(decoded)
        if not self._selected:
            self.command_name = "attention" if decoded == _ATTENTION else "for another module"
        return self._step(decoded) if self._selected else self.timing.byte

    def feed_during_macro(self, byte: int, at: float) -> bool:
        """While a macro runs, the sign acts only on attention sequences."""
        self.now = at
        decoded = self._decode(byte)
        if decoded is None:
            return True
        if self._attention == _ATTENTION_LENGTH:
            self._after_attention(decoded)
            return True
        self._track_attention(decoded)
        self._attention_as_commands = self._attention
        return decoded == _ATTENTION or not self._selected

    def _decode(self, byte: int) -> int | None:
        return self._unhex(byte) if byte == HEX_PREFIX or self._digits is not None else byte

    def _track_attention(self, byte: int) -> None:
        if byte == _ATTENTION:
            self._attention += 1
            return
        if self._attention_as_commands:
            self.report("fewer than three 1EH as a command")
        self._attention = self._attention_as_commands = 0

    def _count_attention(self) -> None:
        if self.playing:
            self.report("1EH as a command in a macro")
        else:
            self._attention_as_commands += 1

    def _after_attention(self, order: int) -> float:
        """Act on the byte after three 1EH, as every module on the line does."""
        self._attention = self._attention_as_commands = 0
        self.command_name = {_ERASE: "erase macros", _STOP: "stop macro"}.get(order, "address")
        if order <= _LAST_ADDRESS:
            self._selected = order in (0, self.board.address())
        elif order not in (_ERASE, _STOP):
            self.report(f"unknown address {order:02X}H")
        elif self.playing:
            self.playing = self.looping = False
            self._restart_parser()
        if order == _ERASE:
            self.eeprom.write()
            self.eeprom.macros.clear()
            return self.timing.erase
        return self.timing.byte

    def _soft_reset(self) -> float:
        toggles = self.powered, self._scrolls, self._backwards, self._inverted
        self.reset()
        if "lasting-toggles" in self.quirks:
            self.powered, self._scrolls, self._backwards, self._inverted = toggles
        return self.timing.reset

    def _toggle(self, name: str) -> None:
        setattr(self, name, not getattr(self, name))

    def _move(self, columns: int, *, relative: bool) -> None:
        if columns >= _COLUMNS:
            self.report(f"unknown column {columns:02X}H")
        else:
            self._column = (columns + (self._column if relative else 0)) % _COLUMNS

    def _write(self, columns: Sequence[bytes], pen: Pen = None) -> bool:
        """Draw columns at the cursor, advance the cursor, and return whether they fitted.

        In scroll mode the picture is first shifted to make room for them.
        """
        width, size = self.model.width, len(columns)
        if self._scrolls:
            shift = self._column - min(max(self._column, 0), width - size)
            if shift:
                shifted = self.ram.image().crop((shift, 0, shift + width, self.model.height))
                self.ram.dots[:] = shifted.convert("L").tobytes()
                self._column -= shift
        fits = True
        for offset, dots in enumerate(columns):
            fits &= self.ram.column(self._column + offset, 0, dots, pen)
        self._column += -size if self._backwards else size
        return fits

    def _graphic_write(self, length: int) -> Reading:
        if not length:
            self.report("a graphic write of length 0")
        busy, fits = self.timing.byte, True
        for _ in range(length):
            fits &= self._write([DOTS[(yield busy)]])
            busy = self.timing.graphic
        self._check_edge(fits, "a graphic write")
        return busy

    def _columns(self, code: int) -> list[bytes]:
        font = self.model.fonts[0]
        rows = rom.cell(font, self._rom_code(code), False, font.gap) or ()
        return [bytes(dots) + bytes(font.leading) for dots in zip(*rows, strict=True)]

    def _character(self, code: int) -> float:
        self._check_edge(self._write(self._columns(code), self._text_pen()), "a character")
        return self.timing.character

    def _buffer_character(self, code: int) -> None:
        if not 0x20 <= code < _FIRST_MACRO:
            self.report(f"{code:02X}H in the character buffer")
        elif len(self._buffer) == _BUFFER_LENGTH:
            self.report(f"more than {_BUFFER_LENGTH} characters in the character buffer")
        else:
            self._buffer.append(code)

    def _show_buffer(self, effect: int) -> None:
        self._effect = self.ram.image(), effect, self.now
        self.ram.clear()
        for x, dots in enumerate(dots for code in self._buffer for dots in self._columns(code)):
            self.ram.column(x, 0, dots)

    def _set_macro(self, number: int, length: int) -> Reading:
        if number < _FIRST_MACRO:
            self.report(f"unknown macro {number:02X}H")
        return self._store_macro(number, length, valid=number >= _FIRST_MACRO)

    def _run_macro(self, number: int) -> float | None:
        if not self.playing:
            self._start_macro(number)
            return None
        # The datasheet describes loops, so a macro may end by starting a macro. It describes no way
        # to return, so the rest of the first macro is lost.
        if self._playback:
            self.report(f"macro {number:02X}H is started in the middle of a macro")
        self._start_macro(number)
        self.looping = self.playing
        return _JUMP_TIME

    def _delay(self, units: int) -> float | None:
        if not self.playing:
            self.report("a delay outside a macro")
            return None
        return units * _DELAY_UNIT
