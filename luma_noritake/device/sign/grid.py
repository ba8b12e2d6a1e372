"""Several signs on one line, as one luma device."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any, ClassVar

from PIL import Image

from luma_noritake.device.framing import Framing, PageTurn
from luma_noritake.device.keywords import warn_of_misspellings
from luma_noritake.device.managed import Managed
from luma_noritake.device.sign.core import SignDevice
from luma_noritake.driver.protocol.sign import LAST_ADDRESS
from luma_noritake.errors import ArgumentError, LinkError, UnsupportedError
from luma_noritake.interface.foreign import adapt
from luma_noritake.picture.choices import Dither, Fit
from luma_noritake.support import arguments


class SignGrid(Managed):
    """Several signs on one line, as one luma device. ``signs`` holds each by its address."""

    _sign: ClassVar[type[SignDevice]]

    def __init_subclass__(cls) -> None:
        # The first grid class for a kind of sign becomes the one that `controls.grid_class` gives.
        cls._sign._grid = cls._sign._grid or cls

    def __init__(
        self,
        serial_interface: Any,
        addresses: Sequence[int] | Sequence[Sequence[int]],
        *,
        rotate: int = 0,
        persist: bool = False,
        dither: Dither | str = Dither.AUTO,
        frame_size: tuple[int, int] | None = None,
        frame_mode: str = "1",
        fit: Fit | str = Fit.AUTO,
        enlarge: bool = False,
        crop: bool = False,
        **kwargs: Any,
    ) -> None:
        rows, rotate = _checked_rows(addresses), arguments.integer("rotate", rotate, 0, 3)
        model = self._sign.model
        size = model.width * len(rows[0]), model.height * len(rows)
        framing = Framing(size, frame_size, frame_mode, enlarge, crop, dither, fit)
        if kwargs.get("orbit") is not None:
            raise UnsupportedError(
                "An orbit would tear the picture between signs. Leave out orbit."
            )
        for misspelt in warn_of_misspellings(self._sign, kwargs):
            del kwargs[misspelt]  # Otherwise each sign would warn again.
        interface = adapt(serial_interface, model)
        interface.attach(model)
        self._places = {
            address: (column, row)
            for row, line in enumerate(rows)
            for column, address in enumerate(line)
        }
        for address, place in self._places.items():
            interface.expect(address, place)
        with ExitStack() as opened:
            #: Each module as a device of its own, by address.
            self.signs = {
                address: opened.enter_context(
                    self._sign(interface, **{**kwargs, "address": address})
                )
                for address in self._places
            }
            opened.pop_all()
        self._register(interface, framing, rotate, persist)

    def show(self) -> None:
        """Turn every sign on."""
        self._on_every_sign("show")

    def hide(self) -> None:
        """Turn every sign off."""
        self._on_every_sign("hide")

    def contrast(self, level: int) -> None:
        """Do nothing, since the signs cannot dim.

        :param level: From 0 to 255.
        :raises ArgumentError: The level is out of range.
        """
        self._on_every_sign("contrast", level)

    def negative(self, on: bool = True) -> None:
        """Swap lit and dark on every sign, now and for all that is drawn later.

        :param on: False returns to the usual picture.
        """
        self._on_every_sign("negative", on)

    def flush(self) -> None:
        """Wait until every sign shows everything that has been drawn so far."""
        self._on_every_sign("flush")

    def command(self, *cmd: int) -> None:
        """Send the same raw bytes to each sign. Nothing stops them from writing EEPROM.

        :param cmd: The bytes, each from 0 to 255.
        :raises ArgumentError: A byte is out of range.
        """
        self._on_every_sign("command", *cmd)

    def data(self, data: Any) -> None:
        """Send raw bytes to each sign. This is the same as ``command``.

        :param data: A sequence of bytes, each from 0 to 255.
        :raises ArgumentError: A byte is out of range.
        """
        self.command(*data)

    def _show_picture(self, picture: Image.Image) -> None:
        self._newest, sent = picture, None
        # Another thread or a signal handler may show a newer frame between two signs. We would then
        # paint the older frame over it, so repeat until every sign has the newest.
        while sent is not self._newest:
            sent = self._newest
            for address, sign in self.signs.items():
                sign.display(self._part_of(sent, address))

    def _follow_pages(self, page: Callable[[], PageTurn | None]) -> None:
        def part_of_page(address: int) -> PageTurn | None:
            turn = page()
            return turn and (self._part_of(turn[0], address), self._part_of(turn[1], address))

        for address, sign in self.signs.items():
            sign._follow_pages(partial(part_of_page, address))

    def _part_of(self, picture: Image.Image, address: int) -> Image.Image:
        (column, row), (width, height) = self._places[address], self._sign.model.size
        return picture.crop(
            (column * width, row * height, (column + 1) * width, (row + 1) * height)
        )

    @property
    def _outage(self) -> LinkError | None:
        return next((sign._outage for sign in self.signs.values() if sign._outage), None)

    def _run_unattended(self, repaint_every: float) -> None:
        for sign in self.signs.values():
            sign._run_unattended(repaint_every)

    def _freeze(self) -> None:
        super()._freeze()
        for sign in self.signs.values():
            sign._freeze()

    def _show_notice(self, picture: Image.Image | None) -> None:
        for address, sign in self.signs.items():
            sign._show_notice(picture and self._part_of(picture, address))

    def _close(self, keep_picture: bool) -> None:
        self._stop_listening()
        with ExitStack() as closing:
            for sign in self.signs.values():
                closing.callback(sign._close, keep_picture)
        self._unregister()

    def _on_every_sign(self, method: str, *values: int) -> None:
        for sign in self.signs.values():
            getattr(sign, method)(*values)


def _checked_rows(addresses: Any) -> list[list[int]]:
    try:
        nested = not isinstance(addresses[0], int)
        rows = [list(row) for row in (addresses if nested else [addresses])]
    except (TypeError, LookupError):
        rows = [[]]
    flat = [arguments.integer("An address", each, 1, LAST_ADDRESS) for row in rows for each in row]
    if not flat or len(set(flat)) < len(flat) or len(set(map(len, rows))) > 1:
        raise ArgumentError(
            f"{addresses!r} is no grid. Give different addresses in rows of one length, such as "
            "[1, 2] or [[1, 2], [3, 4]]."
        )
    return rows
