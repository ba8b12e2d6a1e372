"""Keeps the luma interfaces that a program makes for its own display from opening hardware."""

import functools
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from luma.core import lib
from luma.core.interface import parallel, serial

#: True while we open the VFD's own link, which needs the real buses and pins.
is_for_the_vfd = ContextVar("is_for_the_vfd", default=False)
#: True while luma imports RPi.GPIO for the interface of a display that we stand in for.
is_for_luma = ContextVar("is_for_luma", default=False)
#: The arguments that tell one display's interface from another's.
_PLACE = ("port", "address", "device", "CE", "E")


@contextmanager
def opening_for_real() -> Iterator[None]:
    """Let interfaces made in this block open real hardware, since the VFD may be behind one."""
    token = is_for_the_vfd.set(True)
    try:
        yield
    finally:
        is_for_the_vfd.reset(token)


def disconnect() -> None:
    """Make luma's interfaces open no hardware.

    The classes are changed in place, so this also reaches subclasses and earlier imports.
    """
    _stub_hardware(serial.i2c, "bus")
    _stub_hardware(serial.bitbang, "gpio")
    _stub_hardware(serial.spi, "spi", "gpio")
    _stub_hardware(parallel.bitbang_6800, "gpio")
    _replace_function(serial.ftdi_spi, serial.spi)
    _replace_function(serial.ftdi_i2c, serial.i2c)


def reconnect(interface: Any) -> None:
    """Open an interface's real hardware, because the program has given it to a Noritake device."""
    real_open = getattr(interface, "__dict__", {}).pop("_open_after_all", None)
    if real_open:
        with opening_for_real():
            real_open()


def place(interface: Any) -> Hashable:
    """A key that is equal for two interfaces that lead to the same display."""
    noted = getattr(interface, "__dict__", {})
    return noted.get("_place"), noted.get("_gpio_CS")


def open_on_first_use(kind: Any, attribute: str) -> None:
    """Put off the constructor of ``kind`` until the attribute that holds its hardware is read.

    When a program makes a bus, we cannot yet know whether only the display will use it.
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
    """Wrap an interface's constructor, so that the arguments named in ``hardware`` are stubs.

    luma opens no bus or GPIO module of its own when it is handed one.
    """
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
            # luma selects BCM pin numbering here, and programs rely on that for their buttons.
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
    """Run the real constructor again on an interface that was made with stubs."""
    init(interface, *args, **kwargs)
    if vars(interface).get("_gpio_CS"):
        # luma's gpio_cs_spi set up its chip select on the stubs, so repeat that on the hardware.
        gpio, interface._spi.no_cs = interface._gpio, True
        idle = gpio.LOW if interface._cs_high else gpio.HIGH
        gpio.setup(interface._gpio_CS, gpio.OUT, initial=idle)


def _replace_function(real: Callable[..., Any], kind: Any) -> None:
    """Make one of luma's FTDI functions return a stubbed interface of the class ``kind``."""

    @functools.wraps(real)
    def make(*args: Any, **kwargs: Any) -> Any:
        if is_for_the_vfd.get():
            return real(*args, **kwargs)
        interface = kind()
        interface._open_after_all = lambda: vars(interface).update(vars(real(*args, **kwargs)))
        return interface

    # Replace the function in luma's module, and in every module that has imported it by name.
    for module in list(sys.modules.values()):
        if getattr(module, "__dict__", {}).get(real.__name__) is real:
            setattr(module, real.__name__, make)
