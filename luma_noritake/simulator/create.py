"""Makes a module that is set up as its owner would have set it up."""

from collections.abc import Iterable

from luma_noritake.errors import UnsupportedError
from luma_noritake.interface.base import check_serial_format
from luma_noritake.models import Bus, Family, Model, Parity
from luma_noritake.simulator.firmware.eeprom import Eeprom, SerialSettings
from luma_noritake.simulator.module import Module
from luma_noritake.simulator.wire.quirks import checked, require_possible
from luma_noritake.support.arguments import choice, integer


def create_module(
    model: Model,
    bus: Bus | str = Bus.UART,
    *,
    baudrate: int | None = None,
    parity: Parity | str = Parity.NONE,
    buffered: bool = False,
    packets: bool = False,
    auto_send: bool = False,
    firmware: int = 3,
    key_scanning: bool = True,
    address: int = 0,
    dma: bool = False,
    quirks: Iterable[str] = (),
) -> Module:
    """A module on one of its buses, booted and ready, with no interface in front of it.

    :param model: Which module it is.
    :param bus: ``"uart"``, ``"spi"``, ``"i2c"`` or ``"parallel"``.
    :param baudrate: The UART's rate. None takes the one that the model is shipped with.
    :param parity: ``"none"``, ``"even"`` or ``"odd"``.
    :param buffered: Whether the receive buffer that an owner may switch on is on.
    :param packets: Whether it is in packet mode. A GU-3000 then only reports its packets.
    :param auto_send: Whether it sends keys and changes of its inputs unasked.
    :param firmware: Its version. Before 3, most K6xx parts lack graphic area write.
    :param key_scanning: Whether its I/O port scans a key matrix.
    :param address: A sign's address on a shared line, from 0 to 63.
    :param dma: Whether a GU-3000 is in graphic DMA mode, whose commands it only reports.
    :param quirks: Names of the driver's assumptions to break, such as ``"half-speed"``. The manual
        lists them under Quirks.
    :raises UnsupportedError: The model lacks that bus, rate, parity, mode or quirk.
    :raises ArgumentError: An argument is out of its range.
    """
    bus, parity = choice(Bus, bus), choice(Parity, parity)
    baudrate = model.default_baudrate if baudrate is None else baudrate
    check_serial_format(model, baudrate, parity)
    if bus not in model.buses:
        buses = ", ".join(known.value for known in model.buses)
        raise UnsupportedError(f"The {model.part_number} has no {bus.value} bus. Use: {buses}.")
    quirks = checked(quirks)
    require_possible(model, quirks)
    has_switches = model.family is Family.GU3900
    if dma and not (has_switches and bus is Bus.PARALLEL):
        raise UnsupportedError(
            f"The {model.part_number} has no DMA mode on its {bus.value} bus. Leave out dma=."
        )
    buffered = buffered or (packets and not has_switches)
    if buffered and (bus is Bus.PARALLEL or not model.optional_buffer):
        raise UnsupportedError(
            f"The {model.part_number} has no buffer or packet mode on its {bus.value} bus. "
            "Leave out buffered= and packets=."
        )
    settings = SerialSettings(baudrate, parity, buffered, packets, auto_send)
    return Module(
        model,
        bus,
        Eeprom(settings, key_scanning=key_scanning and model.family is Family.GU, dma=dma),
        firmware=integer("firmware", firmware, 1, 255),
        address=integer("address", address, 0, 0x3F),
        quirks=quirks,
    )
