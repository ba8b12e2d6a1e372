"""Creates a simulated module, after checking that the model can have the settings asked for."""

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
    """Create a simulated module that has booted and is ready for bytes.

    You hand the module each byte yourself, with its time. To run a luma program on the simulator,
    use ``simulated`` instead.

    :param model: The model to simulate, from ``luma_noritake.models``.
    :param bus: ``"uart"``, ``"spi"``, ``"i2c"`` or ``"parallel"``.
    :param baudrate: The UART's baud rate. The default is the model's factory setting.
    :param parity: ``"none"``, ``"even"`` or ``"odd"``.
    :param buffered: Whether the module's optional receive buffer is on.
    :param packets: Whether the module is in packet mode. A GU-3000 does not run the commands in a
        packet, and only notes the packet in ``Module.undefined``.
    :param auto_send: Whether the module sends key codes and input changes without being asked.
    :param firmware: The firmware version. Before version 3, most K6xx parts lack graphic area
        write, the command that sends a picture for a rectangle.
    :param key_scanning: Whether the module's I/O port scans a key matrix.
    :param address: The address of a sign (a GU96x8M) on a shared line, from 0 to 63.
    :param dma: Whether a GU-3000 is in graphic DMA mode. DMA commands are not run, and are only
        noted in ``Module.undefined``.
    :param quirks: Ways in which the module differs from what the driver assumes, such as
        ``"half-speed"``. The manual lists their names under Quirks.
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
    has_dip_switches = model.family is Family.GU3900
    if dma and not (has_dip_switches and bus is Bus.PARALLEL):
        raise UnsupportedError(
            f"The {model.part_number} has no DMA mode on its {bus.value} bus. Leave out dma=."
        )
    # On a K6xx module, packet mode always comes with the receive buffer.
    buffered = buffered or (packets and not has_dip_switches)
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
