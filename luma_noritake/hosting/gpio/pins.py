"""Decides which of a program's pins are fake, and tells the user.

A pin may drive a fan, so it stays real wherever it can, unless the user has said otherwise.
"""

import argparse
from collections.abc import Callable
from typing import NoReturn

from luma_noritake.errors import Error, UnsupportedError
from luma_noritake.hosting import gpio
from luma_noritake.hosting.gpio.pin import Board, Pin
from luma_noritake.options import factory


class Pins:
    """Hands out the fake pins, by their BCM numbers.

    :param options: Returns the user's options, which may change as the program starts.
    :param tell: Shows the user a line, unless it has been shown already.
    :param fail: Shows the user an error, and raises it.
    """

    def __init__(
        self,
        options: Callable[[], argparse.Namespace],
        tell: Callable[[str], None],
        fail: Callable[[Error], NoReturn],
    ) -> None:
        self._options, self._tell, self._fail = options, tell, fail
        self.board = Board()
        self.host_has_gpio = gpio.host_has_gpio()

    @property
    def buttons(self) -> list[int]:
        """The pins that keys press."""
        by_key = {button.key: button.pins for button in self._options().button or ()}
        return sorted({pin for pins in by_key.values() for pin in pins})

    @property
    def fakes_all(self) -> bool:
        return bool(self._options().fake_gpio)

    def is_faked(self, number: int) -> bool:
        """Whether the user wants the pin fake even if there is a real one."""
        return self.fakes_all or number in self.buttons

    def require_permission_to_fake(self, cause: Exception | None = None) -> None:
        """Raise unless fake pins are allowed. ``cause`` is the GPIO library's own error.

        They are allowed by --fake-gpio or --button, or by the simulator on a computer without GPIO.
        """
        is_simulated = factory.is_simulated(self._options())
        if not (self.fakes_all or self.buttons or (is_simulated and not self.host_has_gpio)):
            self._refuse(
                "The program uses GPIO pins, and this host has none. Add --button KEY=GPIO to "
                "press them with the module's keys, or --fake-gpio to leave them idle.",
                cause,
            )

    def pin(self, number: int, cause: Exception | None = None) -> Pin:
        """Return a fake pin, for a caller that has no real one. Raise if it should be real."""
        self.require_permission_to_fake(cause)
        if self.host_has_gpio and not self.is_faked(number):
            self._refuse(
                f"GPIO {number} is no --button, and its library cannot reach the real pin"
                f"{f' ({cause})' if cause else ''}. Install one that can, or add --fake-gpio.",
                cause,
            )
        if self.fakes_all or not self.host_has_gpio:
            reason = "With --fake-gpio," if self.fakes_all else "This host has no GPIO, so"
            inputs = "keys press its inputs" if self.buttons else "--button KEY=GPIO presses one"
            self._tell(
                f"{reason} the program's pins are fake: its outputs drive nothing, and {inputs}."
            )
        else:
            self._tell_of_buttons()
        return self.board.pin(number)

    def pin_unless_real(self, number: int) -> Pin | None:
        """Return a fake pin if the user asked for one, or else None.

        This is for a library that has working pins, which may be real, remote or its own mocks.
        """
        if self.fakes_all:
            return self.pin(number)
        if number not in self.buttons:
            return None
        self._tell_of_buttons()
        return self.board.pin(number)

    def _tell_of_buttons(self) -> None:
        self._tell(
            f"Keys take the place of GPIO {', '.join(map(str, self.buttons))}. "
            "The program's other pins stay real."
        )

    def _refuse(self, message: str, cause: Exception | None) -> NoReturn:
        # The error also derives from the library's own, which a program may catch to run without
        # pins.
        bases = (UnsupportedError, type(cause)) if cause else (UnsupportedError,)
        self._fail(type("UnsupportedError", bases, {})(message))
