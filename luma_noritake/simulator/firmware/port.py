"""A module's I/O port: eight lines that serve as inputs and outputs, or scan a key matrix."""

from luma_noritake.keymap import MATRIX_CODES
from luma_noritake.simulator.firmware.eeprom import Eeprom


class Port:
    def __init__(self, eeprom: Eeprom, quirks: frozenset[str]) -> None:
        self._eeprom, self._quirks = eeprom, quirks
        self._key = 0
        #: The levels applied to the inputs from outside, or None if the inputs are not connected
        #: and follow their pull-ups.
        self._levels: int | None = None
        self.power_up()

    def power_up(self) -> None:
        self.set_directions(self._eeprom.inputs)
        self.scanning = self._eeprom.key_scanning

    def set_directions(self, inputs: int) -> None:
        self.scanning = False
        self._inputs = inputs
        #: One bit for each line: an output's level, or whether an input's pull-up is on.
        self.latch = inputs

    @property
    def outputs(self) -> int:
        return 0 if self.scanning else self.latch & ~self._inputs

    @property
    def state(self) -> int:
        """The byte that a read of the port gives: the held key's code, or the lines' levels."""
        if self.scanning:
            return self._key
        return self.outputs | self._inputs & (self.latch if self._levels is None else self._levels)

    def hold(self, code: int) -> bool:
        """Hold a key down, or release it with code 0. Return whether to notify the host."""
        if "numbered-keys" in self._quirks and code in MATRIX_CODES:
            # The datasheets give 03H for the first key.
            code = 3 + MATRIX_CODES.index(code)
        if code or "lasting-keys" not in self._quirks:
            self._key = code
        return self.scanning and code != 0

    def drive(self, levels: int) -> bool:
        """Drive the inputs from outside. Return whether to notify the host."""
        before = self.state
        self._levels = levels
        return self.state != before
