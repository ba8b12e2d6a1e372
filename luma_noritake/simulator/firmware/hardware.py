"""How a family's modules behave at their pins, and which firmware they run."""

from collections.abc import Callable
from typing import NamedTuple

from luma_noritake.models import Bus, Family, Model
from luma_noritake.simulator.firmware.base import Board, Firmware
from luma_noritake.simulator.firmware.eeprom import Eeprom

#: A table for ``bytes.translate`` that reverses the order of each byte's bits.
REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class Hardware(NamedTuple):
    firmware: Callable[[Board], Firmware]
    #: The size of the receive buffer, in bytes.
    buffer: int = 0
    #: The longest time, in seconds, from a byte's arrival until the busy line shows busy.
    busy_lag: float = 10e-6
    #: Whether the clocked serial port takes the lowest bit first.
    lsb_first: bool = False
    #: Whether a full buffer holds the I2C clock, and so makes the host wait.
    stretches_clock: bool = False
    #: Whether bytes come in packets, which ``PacketReader`` in ``wire/buffers.py`` unwraps.
    reads_packets: bool = False


def hardware(model: Model, bus: Bus, eeprom: Eeprom) -> Hardware:
    """Describe a model on a bus. Only the firmware of the model's own family is imported."""
    settings, parallel = eeprom.serial, bus is Bus.PARALLEL
    buffer = model.uart_buffer if bus is Bus.UART else 0
    match model.family:
        case Family.GU:
            from luma_noritake.simulator.firmware.gu.core import GuFirmware

            if settings.buffered and not parallel:
                return Hardware(GuFirmware, model.optional_buffer, reads_packets=settings.packets)
            return Hardware(GuFirmware)
        case Family.GW:
            from luma_noritake.simulator.firmware.gw import GwFirmware

            return Hardware(GwFirmware, buffer)
        case Family.SIGN:
            from luma_noritake.simulator.firmware.sign import SignFirmware

            return Hardware(SignFirmware)
        case Family.GU7000:
            from luma_noritake.simulator.firmware.series.gu7000 import Gu7000Firmware

            if parallel:
                return Hardware(Gu7000Firmware, busy_lag=100e-9)
            # Only the 7xx3B has true SPI. The other parts have a synchronous serial port, which
            # takes the lowest bit first.
            has_spi = model.part_number.partition("-")[2][3:5] == "3B"
            return Hardware(
                Gu7000Firmware,
                model.uart_buffer,
                busy_lag=20e-6,
                lsb_first=bus is Bus.SPI and not has_spi,
                stretches_clock=bus is Bus.I2C,
            )
        case Family.GU3900:
            from luma_noritake.simulator.firmware.series.gu3900 import Gu3900Firmware
            from luma_noritake.simulator.firmware.series.gu3900_framed import (
                DmaFirmware,
                PacketFirmware,
            )

            framed = DmaFirmware if eeprom.dma else PacketFirmware if settings.packets else None
            # No source gives the lag of the parallel port's RDY line. Owners wait 0.5 to 1 µs.
            return Hardware(framed or Gu3900Firmware, buffer, 500e-9 if parallel else 20e-6)
