"""The device for one sign, or for all the signs on a line when they show the same picture."""

from typing import Any, cast

from PIL import Image

from luma_noritake.device.base import Device
from luma_noritake.driver.protocol import charsets, sign
from luma_noritake.driver.protocol.command import Command
from luma_noritake.driver.protocol.dialect import Pen
from luma_noritake.driver.session.sign import EVERYONE, SignDriver, SignFeatures, SignState
from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.native.sign_macros import SignMacros
from luma_noritake.native.store import Store
from luma_noritake.native.surface import Surface
from luma_noritake.picture.convert import monochrome
from luma_noritake.support import arguments


class SignDevice(Device):
    """A sign: a module of the GU96x8M's family. Many signs can share one serial line.

    :param serial_interface: As for ``Device``. Give the same object to every sign on a line.
    :param address: The module's address, 1 to 63. The default, 0, sends to every sign on the line.
        Creating a device for address 0 clears all the signs. If you want such a device as well as
        single signs, create it first. The port is closed when you clean up the last device.
    :param kwargs: The keywords of ``Device``.
    :raises DeviceAddressError: The address is out of range.
    """

    _driver_class = SignDriver

    def __init__(
        self, serial_interface: Any = None, *, address: int = EVERYONE, **kwargs: Any
    ) -> None:
        self.address = address
        super().__init__(serial_interface, **kwargs)

    @property
    def macros(self) -> SignMacros:
        """The ``SignMacros``, for storing macros and a picture to show at power-up."""
        return self._macros

    def write(
        self,
        string: str | bytes | Image.Image,
        *,
        column: int | None = None,
        skip: int = 0,
        scroll: bool = False,
        backwards: bool = False,
        rom_codes: bool = False,
    ) -> None:
        """Write text or an image at the module's own cursor, and move the cursor on.

        Unlike ``text``, this can scroll the picture, but it ignores ``rotate`` and does not clip.

        :param string: The text. Characters that the ROM lacks are transliterated. It may also be a
            Pillow image of up to 8 rows, which is written column by column and is never mirrored.
        :param column: Move the cursor to this pixel column first, 0 to 127. By default the cursor
            stays where the last ``write`` left it. After any other drawing or a repaint, it starts
            at the left edge, or with ``backwards`` at the right edge.
        :param skip: Move the cursor this many more columns before writing, 0 to 127.
        :param scroll: Push the picture along to make room, instead of overwriting it.
        :param backwards: Write from right to left. The cursor then marks an image's right column,
            but probably a character's left column. So give ``column`` when you change between text
            and images.
        :param rom_codes: Take ``string`` as codes of the ROM font, as for ``Device.text``.
        :raises ArgumentError: A value is out of range, or an image would pass an edge without
            ``scroll``.
        """
        timing, width = self.model.timing, self.model.width
        if column is not None:
            column = arguments.integer("column", column, 0, sign.LAST_COLUMN)
        skip = arguments.integer("skip", skip, 0, sign.LAST_COLUMN)
        if isinstance(string, Image.Image):
            step, (commands, shapes) = 1, self._columns(string, backwards)
        else:
            codes, font = self._codes(string, rom_codes), self._fonts.find("5x7", rom_codes=True)
            commands = [sign.characters(timing, codes)] if codes else []
            step, shapes = font.width(" "), [font.image(chr(code)) for code in codes]

        def send() -> None:
            moves, x = [], cast(SignState, self._session.state).column
            if column is not None or x is None:
                x = column if column is not None else width - step if backwards else 0
                moves.append(sign.COLUMN(timing, x))
            moves += [sign.SKIP_COLUMNS(timing, skip)] if skip else []
            first = x + skip
            last = first + (len(shapes) - 1) * (-step if backwards else step)
            fits = 0 <= first < width and 0 <= last < width
            if isinstance(string, Image.Image) and not (fits or scroll):
                raise ArgumentError(
                    f"The image would run from column {first} to {last}, and the sign has 0 to "
                    f"{width - 1}. Start it at another column, or pass scroll=True."
                )
            end = self._note_written(shapes, first, scroll, backwards)
            self._features.write(moves + commands, bool(scroll), bool(backwards), end)

        self._handle.run(send)

    def load(self, string: str | bytes, *, rom_codes: bool = False) -> None:
        """Put text into the module's character buffer. It is not shown until ``effect``.

        :param string: Up to 16 characters.
        :param rom_codes: Take ``string`` as codes of the ROM font, as for ``Device.text``.
        :raises ArgumentError: The text is too long, or the font lacks one of the codes.
        """
        codes, timing = self._codes(string, rom_codes), self.model.timing
        if len(codes) > sign.BUFFER_LENGTH:
            raise ArgumentError(
                f"The character buffer holds {sign.BUFFER_LENGTH} characters, not {len(codes)}."
            )
        commands = [sign.CLEAR_BUFFER(timing), *(sign.WRITE_BUFFER(timing, code) for code in codes)]
        self._handle.run(lambda: self._session.sender.send(commands))

    def effect(self, number: int, seconds: float = 1.0) -> None:
        """Show the text from ``load`` with one of the module's built-in effects.

        :param number: From 0 to 255. The vendor does not list the effects, so try the numbers.
        :param seconds: How long to let the effect run before anything else is sent, up to 60.
        :raises ArgumentError: A value is out of range.
        """
        number = arguments.integer("The effect number", number, 0, 0xFF)
        effect = sign.effect(self.model.timing, number, arguments.number("seconds", seconds, 0, 60))
        self._handle.run(lambda: self._features.send_untracked([effect]))

    def delay(self, steps: int) -> None:
        """Add a pause of up to 3 s to the macro that is being recorded.

        :param steps: The length of the pause, from 0 to 255. The vendor does not give the unit.
        :raises UnsupportedError: No macro is being recorded.
        """
        pause = sign.delay(self.model.timing, arguments.integer("steps", steps, 0, 0xFF))
        if not self._handle.caller.recording:
            raise UnsupportedError("The sign can pause only in a macro. Use time.sleep() here.")
        self._handle.run(lambda: self._session.sender.send([pause]))

    def _note_written(
        self, shapes: list[Image.Image], x: int, scroll: bool, backwards: bool
    ) -> int:
        """Add ``shapes`` to the driver's copy of the picture from ``x`` on. Return the next column.

        The datasheet names the scroll and backwards modes, but does not describe them. So the copy
        gets the likely picture, which a repaint can restore. All its pixels are marked as unknown,
        so that the next frame paints the whole glass.
        """
        session, grid, unrotated = self._session, self._session.grid, Surface(self._session, 0)
        for shape in shapes:
            shift = x - min(max(x, 0), grid.width - shape.width) if scroll else 0
            if shift:
                view = shift, 0, shift + grid.width, grid.height
                pushed = grid.pack(grid.unpack(session.state.bits).crop(view))
                session.target.note_picture(pushed, known=grid.full)
            unrotated.drawn_by_module((x - shift, 0), shape, Pen.OVERWRITE, grid.box)
            x += (-shape.width if backwards else shape.width) - shift
        return x

    def _columns(
        self, image: Image.Image, backwards: bool
    ) -> tuple[list[Command], list[Image.Image]]:
        """The commands for an image, and its columns in the order in which they are written."""
        model, order = self.model, -1 if backwards else 1
        if arguments.picture("An image", image).height > model.height:
            raise ArgumentError(
                f"The image has {image.height} rows, and the sign {model.height}. Scale it down."
            )
        image = monochrome(image, self._framing.dither)
        data = image.transpose(Image.Transpose.TRANSPOSE).tobytes()[::order]
        return (
            [write for _, write in sign.graphic_writes(model.timing, data, model.width)],
            [image.crop((x, 0, x + 1, model.height)) for x in range(image.width)[::order]],
        )

    def _codes(self, string: str | bytes, rom_codes: bool) -> bytes:
        return b" ".join(charsets.rom_lines(string, self.model.fonts[0], rom_codes))

    def _add_features(self) -> None:
        self._features = SignFeatures(self._session)
        self._macros = SignMacros(self._handle, self._features, Store(self._handle), self._surface)
