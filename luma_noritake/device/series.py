"""The GU-7000 and GU-3000 series. Each has one class, whose ``part=`` chooses the model."""

from typing import TYPE_CHECKING, Any, ClassVar

from luma_noritake import models
from luma_noritake.device.base import Device, part_class
from luma_noritake.driver.protocol import series
from luma_noritake.driver.session.series import SeriesDriver
from luma_noritake.errors import ArgumentError
from luma_noritake.models import Family
from luma_noritake.support import arguments

if TYPE_CHECKING:
    from typing_extensions import Self

#: The blink command's codes for what the picture alternates with.
_TO_DARK, _TO_NEGATIVE = 1, 2


class SeriesDevice(Device):
    """What the GU-7000 and GU-3000 series share. Use ``gu7000`` or ``gu3900``."""

    _driver_class = SeriesDriver
    _family: SeriesDriver
    _series: ClassVar[Family]
    _example: ClassVar[str]

    def __new__(cls, serial_interface: Any = None, *, part: str | None = None, **_: Any) -> "Self":
        own = getattr(cls, "model", None)
        model = own if part is None else models.for_part(part)
        if model is None:
            raise ArgumentError(
                f"{cls.__name__} needs the number on the module's label, "
                f"such as part={cls._example!r}."
            )
        if model.family is not cls._series or own not in (None, model):
            raise ArgumentError(
                f"{cls.__name__} cannot drive a {model.part_number}. "
                f"Use registry.find_device({model.part_number!r}), which gives its class."
            )
        return super().__new__(cls if own else part_class(cls, model))

    def blink(
        self, on: float | None = 0.5, off: float | None = None, *, invert: bool = False
    ) -> None:
        """Make the whole display blink, until you call ``blink(None)``.

        The module blinks by itself, and you can go on drawing meanwhile. Times are rounded to the
        module's steps of about 14 ms.

        :param on: The seconds for which the picture is shown, 0.014 to 3.57. None stops the
            blinking.
        :param off: The seconds for which it is then dark, in the same range. The default is the
            same as ``on``.
        :param invert: Show the picture's negative during ``off``, instead of a dark display.
        :raises ArgumentError: A time is out of range.
        """
        command = None
        if on is not None:
            steps = _steps("on", on), _steps("off", on if off is None else off)
            command = series.blink(self.model.timing, _TO_NEGATIVE if invert else _TO_DARK, *steps)
        self._handle.run(lambda: self._session.sender.send(self._family.set_blink(command)))


def _steps(name: str, seconds: float) -> int:
    return round(arguments.number(name, seconds, series.BLINK_UNIT, 3.57) / series.BLINK_UNIT)


class gu7000(SeriesDevice):
    """Any module of the GU-7000 series. It takes ``part``, and the arguments of ``Device``.

    The driver does not use the scroll action, user windows, macros, flash memory or two-byte fonts.
    A GU-79xx adds the font ``8x16``. Text that is proportional, spaced differently or drawn with
    another pen is sent as a bitmap.

    A GU-D is driven as a GU-7903, without its replies or its SPI port. Its facts are inferred from
    two public drivers, Device::Chip::NoritakeGU_D and AGlass0fMilk/mbed-lvgl.

    If another program was cut short inside a command that writes flash or sets the baud rate, the
    next bytes complete that command. Switch the module off and on after such a failure.

    :param part: The part number on the module's label, such as ``GU140X32F-7003``, in any letter
        case.
    :raises ArgumentError: ``part`` is missing, or is not a supported GU-7000.
    """

    _series, _example = Family.GU7000, "GU140X32F-7003"


class gu3900(SeriesDevice):
    """Any GU-3100, GU-3900 or GU-3900B. It takes ``part``, and the arguments of ``Device``.

    The notes on ``gu7000`` about unused features, bitmaps and interrupted programs apply here too.
    DMA mode and packet mode are not used. Every part has the fonts ``8x16`` and ``16x32``, and a
    3900B also has ``12x24``.

    No specification of a -3100 or a -3900 was available, so those parts get only the commands that
    their owners' drivers use.

    :param part: The part number on the module's label, such as ``GU256X64D-3900B``, in any letter
        case.
    :raises ArgumentError: ``part`` is missing, or is not a supported GU-3000.
    :raises UnsupportedError: A GU-3900B reports a size that does not match ``part``.
    """

    _series, _example = Family.GU3900, "GU256X64D-3900B"
