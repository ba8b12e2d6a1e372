"""The facts that differ between display modules, as one ``Model`` record for each part."""

from typing import TYPE_CHECKING

from luma_noritake.models.k6xx import (
    GU96X8M,
    GU126X32F,
    GU126X64D,
    GU128X18F,
    GU128X64D,
    GU144X40D,
    GU240X64D,
    GW128X32C,
)
from luma_noritake.models.record import Bus, Charset, Family, Font, Model, Parity, Timing
from luma_noritake.support import lazy

__all__ = [
    "GU96X8M",
    "GU126X32F",
    "GU126X64D",
    "GU128X18F",
    "GU128X64D",
    "GU144X40D",
    "GU240X64D",
    "GW128X32C",
    "Bus",
    "Charset",
    "Family",
    "Font",
    "Model",
    "Parity",
    "Timing",
    "for_part",
]

if TYPE_CHECKING:
    from luma_noritake.models.parts import for_part
else:
    __getattr__, __dir__ = lazy.exports(__name__, {"parts": "for_part"})
