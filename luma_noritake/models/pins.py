"""The pinouts of the modules' connectors, for `luma-noritake models` and the manual.

After a change, run docs/draw_wiring.py.
"""

import re
from typing import NamedTuple

from luma_noritake.models.record import Model

#: A pin that must be left open.
OPEN = "-"


class Connector(NamedTuple):
    name: str
    #: For each use of the connector, such as UART or SPI, the signals from pin 1 on, separated by
    #: spaces.
    uses: dict[str, str]
    #: The parts whose own datasheets give these pins.
    confirmed: tuple[str, ...]
    #: A pattern for the suffixes of other parts that probably have the same pins.
    siblings: str = ""
    rs232: bool = False
    note: str = ""
    #: Where the pins come from, if no datasheet gives them.
    other_source: str = ""

    def signals(self, use: str) -> list[str]:
        return self.uses[use].split()


_K610_UART = "VCC - RXD - GND - TXD /RES MB HB"
_K6XX_SPI = "VCC SCK /SS SIN GND SOUT /IRQ /RES MB"
_K6XX_I2C = "VCC - SCL - GND - SDA /RES MB"
_GU7000_UART = "VCC SIN GND SBUSY - /RESET"
_GU7000_SYNCHRONOUS = "VCC SIN GND SBUSY SCK /RESET"
_OWNERS = "owners' notes, such as the GraphLCD project's for a GU256X64-3900"

# No pins are guessed for other K611 and K612 parts, because the GU240x64D and the GU128x18F number
# their RS-232 ports in opposite directions.
K6XX = (
    Connector(
        "CON1",
        {"UART": _K610_UART, "SPI": f"{_K6XX_SPI} HB", "I2C": f"{_K6XX_I2C} HB"},
        ("GU128x64D-K610A8",),
        siblings="K610A8",
    ),
    Connector(
        "CON1",
        {"UART": _K610_UART, "SPI": f"{_K6XX_SPI} -"},
        ("GU144x40D-K610A4",),
        siblings="K610A4",
    ),
    Connector("CON1", {"SPI": f"{_K6XX_SPI} -", "I2C": f"{_K6XX_I2C} -"}, ("GU240x64D-K612A8",)),
    Connector(
        "CON2",
        {"Parallel or keys": "GND ENABLE PA0 PA1 PA2 PA3 PA4 PA5 PA6 PA7"},
        ("GU128x64D-K610A8", "GU144x40D-K610A4", "GU240x64D-K612A8"),
        siblings="K610A[48]",
    ),
    Connector("CON3", {"UART": "VCC RXD GND TXD MB HB"}, ("GU240x64D-K612A8",), rs232=True),
    Connector("CON1", {"UART": "HB MB TXD GND RXD VCC"}, ("GU128x18F-K612A4",), rs232=True),
    Connector(
        "CON2",
        {"SPI, keys": "GND /SS /RES MOSI MISO SCK GND VCC BUSY - - /IRQ P0 P1 P2 P3 P4 P5 P6 P7"},
        ("GU128x18F-K612A4",),
    ),
    Connector(
        "Connector",
        {"UART": "VCC - RX - GND - TX /RES MB HB", "SPI": "VCC SCK - SI GND SO - /RES MB HB"},
        ("GW128x32C-K610A",),
        note="For SPI, HB must be joined to MB at power-up.",
    ),
    Connector(
        "PL2",
        {"UART": "VCC RXD - - /RST GND"},
        ("GU96x8M-K612C5",),
        rs232=True,
        note="Pin 3 is a 12 V output, so leave it open. Pin 4 is missing. /RST is 5 V logic.",
    ),
)

GU7000 = (
    Connector(
        "Serial port",
        {"UART": _GU7000_UART, "Synchronous serial": _GU7000_SYNCHRONOUS},
        ("GU140X16J-7003", "GU140X32F-7053", "GU140X32F-7903"),
        siblings=r"7\d\d(2.*|3A?)",
    ),
    Connector(
        "Serial port",
        {
            "UART": f"{_GU7000_UART} -",
            "Synchronous serial": f"{_GU7000_SYNCHRONOUS} -",
            "SPI": f"{_GU7000_SYNCHRONOUS} /CS",
            "I2C": "VCC SDA GND SBUSY SCL /RESET -",
        },
        ("GU140X32F-7003B",),
        siblings=r"7\d\d3BX?",
    ),
    Connector(
        "Serial port",
        {"UART": _GU7000_UART},
        ("GU140X32F-7000", "GU140X32F-7000B"),
        siblings=r"7\d\d0.*",
        rs232=True,
        note=(
            "Never put RS-232 on /RESET, which is a logic input. SBUSY is a 5 V output, which can "
            "safely drive an RS-232 adapter's CTS input. If there is a pin 7, leave it open."
        ),
    ),
    Connector(
        "Parallel port",
        {"Parallel": "GND VCC JRB - /WR /RD D0 D1 D2 D3 D4 D5 D6 D7"},
        ("GU140X32F-7000", "GU140X32F-7000B"),
        siblings=r"7\d\d[02].*",
        note=(
            "Hold /RD high. Pin 3 is unused until you set the jumper JRB. Join its contacts C and "
            "B to make pin 3 the busy line (PBUSY), or C and R to make it /RESET."
        ),
    ),
)

GU3000 = (
    Connector(
        "Serial port",
        {"UART": "RXD DTR DSR TXD - VCC GND"},
        (),
        siblings="3[19]00B?",
        rs232=True,
        other_source=_OWNERS,
    ),
    Connector(
        "Parallel port",
        {"Parallel": "D7 D6 D5 D4 D3 D2 D1 D0 GND /WR GND RDY GND GND VCC VCC"},
        (),
        siblings="3[19]00B?",
        other_source=_OWNERS,
    ),
)

_SERIAL_ROW = "the serial port below the glass, its pin 1 is at the left"
#: Where pin 1 is, for the parts whose outline drawings show it. Each text completes the sentence
#: "Seen from the front with ...".
_PIN_ONE = {
    "GU144x40D-K610A4": (
        "CON2 below the glass, its pin 1 is at the right, and CON1's is the top outer hole"
    ),
    "GU140X16J-7003": _SERIAL_ROW,
    "GU140X32F-7903": _SERIAL_ROW,
    "GU140X32F-7003B": _SERIAL_ROW,
    "GU140X32F-7000": f"{_SERIAL_ROW}, as is the parallel port's",
    "GU140X32F-7000B": f"{_SERIAL_ROW}, as is the parallel port's",
}


def connectors(model: Model) -> list[Connector]:
    """The connectors in the part's datasheet, or else a similar part's. The list may be empty."""
    every = (*K6XX, *GU7000, *GU3000)
    suffix = model.part_number.partition("-")[2]
    own = [each for each in every if model.part_number in each.confirmed]
    return own or [each for each in every if each.siblings and re.fullmatch(each.siblings, suffix)]


def source(connector: Connector, model: Model) -> str:
    """A sentence on where the pinout comes from, and whether it is confirmed for this part."""
    if model.part_number in connector.confirmed:
        return "From this part's datasheet."
    origin = connector.other_source or f"the datasheet of the {connector.confirmed[0]}"
    return f"Not confirmed for this part, so check its specification first. From {origin}."


def level(connector: Connector, volts: float) -> str:
    return "RS-232" if connector.rs232 else f"{volts:g} V logic"


def pin_one(model: Model) -> str:
    if place := _PIN_ONE.get(model.part_number):
        return f"Seen from the front with {place}."
    return "No source here shows where pin 1 is, so find its mark on the board."
