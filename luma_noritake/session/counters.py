"""What a device has done so far."""

from dataclasses import dataclass


@dataclass
class Counters:
    #: Frames that reached the glass, unchanged ones included.
    frames: int = 0
    #: Frames that a newer one replaced in background mode.
    drops: int = 0
    #: Bytes written to the bus. Modules that share a line share this count.
    bytes: int = 0
    #: Packets sent again.
    resends: int = 0
    #: Times the module was resynchronised and repainted after a fault.
    recoveries: int = 0
