"""Keeps the interfaces that a program makes for its own display from opening anything."""

import functools
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from luma.core import lib
from luma.core.interface import parallel, serial

is_for_the_vfd = ContextVar("is_for_the_vfd", default=False)
#: Whether it is luma that imports RPi.GPIO, for one of those interfaces.
is_for_luma = ContextVar("is_for_luma", default=False)
#: The arguments that tell one display's interface from another's.
_PLACE = ("port", "address", "device", "CE", "E")


@contextmanager
def opening_for_real() -> Iterator[None]:
    """The VFD itself may be behind one of luma's interfaces."""
    token = is_for_the_vfd.set(True)
    try:
        yield
    finally:
        is_for_the_vfd.reset(token)


def disconnect() -> None:
    """The classes are changed in place, which also reaches their subclasses and every import."""
    _stub_hardware(serial.i2c, "bus")
    _stub_hardware(serial.bitbang, "gpio")
    _stub_hardware(serial.spi, "spi", "gpio")
    _stub_hardware(parallel.bitbang_6800, "gpio")
    _replace_function(serial.ftdi_spi, serial.spi)
    _replace_function(serial.ftdi_i2c, serial.i2c)


def reconnect(interface: Any) -> None:
    """Open an interface after all, because the program has handed it to one of our devices."""
    real_open = getattr(interface, "__dict__", {}).pop("_open_after_all", None)
    if real_open:
        with opening_for_real():
            real_open()


def place(interface: Any) -> Hashable:
    """Equal for two interfaces that lead to the same display."""
    noted = getattr(interface, "__dict__", {})
    return noted.get("_place"), noted.get("_gpio_CS")


def open_on_first_use(kind: Any, attribute: str) -> None:
    """Put off the constructor of ``kind`` until the attribute that holds its hardware is read.

    A program makes its bus before it says whether the display is on it.
    """
    real_init = kind.__init__

    @functools.wraps(real_init)
    def init(self: Any, *args: Any, **kwargs: Any) -> None:
        self._vfd_open = functools.partial(real_init, self, *args, **kwargs)

    def missing(self: Any, name: str) -> Any:
        if name == attribute:
            try:
                self._vfd_open()
            except BaseException:
                # The next use tries again, and gets the same error.
                vars(self).pop(attribute, None)
                raise
        return object.__getattribute__(self, name)

    kind.__init__, kind.__getattr__ = init, missing


def _stub_hardware(kind: Any, *hardware: str) -> None:
    """luma's interfaces accept a ready bus and GPIO module, so they get ones that do nothing."""
    real_init = kind.__init__
    names = real_init.__code__.co_varnames[1 : real_init.__code__.co_argcount]
    defaults = dict(zip(names[::-1], real_init.__defaults__[::-1], strict=False))

    @functools.wraps(real_init)
    def init(self: Any, *args: Any, **kwargs: Any) -> None:
        if is_for_the_vfd.get():
            real_init(self, *args, **kwargs)
            return
        named = defaults | dict(zip(names, args, strict=False), **kwargs)
        if "gpio" in hardware and named["gpio"] is None:
            # Programs rely on luma to choose the pin numbering that their buttons use.
            token = is_for_luma.set(True)
            with suppress(Exception):
                lib.__rpi_gpio__(self)
            is_for_luma.reset(token)
        real_init(self, **named | dict.fromkeys(hardware, serial.noop()))
        named["address"] = vars(self).get("_addr")
        self._place = tuple(named.get(name) for name in _PLACE)
        self._open_after_all = functools.partial(_open_in_place, self, real_init, args, kwargs)

    kind.__init__ = init


def _open_in_place(interface: Any, init: Callable[..., None], args: Any, kwargs: Any) -> None:
    init(interface, *args, **kwargs)
    if vars(interface).get("_gpio_CS"):
        # gpio_cs_spi does this after its base is made, so it was done to the stubs.
        gpio, interface._spi.no_cs = interface._gpio, True
        idle = gpio.LOW if interface._cs_high else gpio.HIGH
        gpio.setup(interface._gpio_CS, gpio.OUT, initial=idle)


def _replace_function(real: Callable[..., Any], kind: Any) -> None:
    @functools.wraps(real)
    def make(*args: Any, **kwargs: Any) -> Any:
        if is_for_the_vfd.get():
            return real(*args, **kwargs)
        interface = kind()
        interface._open_after_all = lambda: vars(interface).update(vars(real(*args, **kwargs)))
        return interface

    # luma's own module is among these, and so is any that has imported the name already.
    for module in list(sys.modules.values()):
        if getattr(module, "__dict__", {}).get(real.__name__) is real:
            setattr(module, real.__name__, make)
