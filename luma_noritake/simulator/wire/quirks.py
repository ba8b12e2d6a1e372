"""Ways in which a real module may differ from what the driver assumes of it."""

from collections.abc import Callable, Iterable
from dataclasses import astuple, replace

from luma_noritake.errors import ArgumentError, UnsupportedError
from luma_noritake.interface.base import uart_byte_time
from luma_noritake.models import Family, Model, Parity, Timing

#: With the quirk "late-adapter", the serial adapter passes bytes on only at this interval, in
#: seconds.
ADAPTER_TICK = 4e-3
#: Seconds that booting takes with the quirk "slow-boot".
_SLOW_BOOT = 1.0
#: For each of these quirks, the fields of ``Timing`` that it makes almost twice as long.
_SLOW = {
    "slow-pictures": ("graphic",),
    "slow-text": ("character",),
    "slow-shapes": ("area",),
    "slow-reset": ("reset",),
    "slow-clear": ("clear",),
    "slow-lamp": ("brightness", "power"),
}


def _of(*families: Family) -> Callable[[Model], bool]:
    return lambda model: model.family in families


_ANY, _GU, _GU_OR_GW = _of(*Family), _of(Family.GU), _of(Family.GU, Family.GW)
_SERIES = _of(Family.GU7000, Family.GU3900)

#: Each quirk, with a test of whether a model can have it. docs/simulator-internals.md says what the
#: quirks do.
QUIRKS: dict[str, Callable[[Model], bool]] = {
    "half-speed": _ANY,
    "slow-pictures": _ANY,
    "slow-text": _ANY,
    "slow-shapes": _GU_OR_GW,
    "slow-reset": _ANY,
    "slow-clear": _SERIES,
    "slow-lamp": _SERIES,
    "slow-boot": lambda model: model.has_reset_pin,
    "small-buffer": lambda model: bool(model.uart_buffer or model.optional_buffer),
    "late-adapter": _ANY,
    "inverted-busy": lambda model: model.busy_high is not None,
    "mute": lambda model: model.answers,
    "checksum-skips-request": _GU,
    "checksum-skips-pictures": _GU,
    "odd-size-reply": lambda model: model.answers and _SERIES(model),
    "bottom-origin": _of(Family.GW),
    "no-area-write": _GU,
    "low-thin-strips": _GU,
    "no-pixel-images": lambda model: model.pixel_images,
    "still-cursor": _GU_OR_GW,
    "mirrored-rows": _GU_OR_GW,
    "short-areas": _GU_OR_GW,
    "swapped-pixels": _GU_OR_GW,
    "no-pens": _GU,
    "long-lines": lambda model: model.windows or model.family is Family.GW,
    "visible-filler": _SERIES,
    "lasting-toggles": _of(Family.SIGN),
    "other-characters": _ANY,
    "low-text": _GU_OR_GW,
    "see-through-text": _ANY,
    "wide-mini-font": _GU_OR_GW,
    "numbered-keys": _GU,
    "lasting-keys": _GU,
    "no-irq": _GU,
}


def checked(names: Iterable[str] | str) -> frozenset[str]:
    """Return the quirks' names as a set, or raise ArgumentError for an unknown name."""
    quirks = frozenset([names] if isinstance(names, str) else names)
    if unknown := quirks - QUIRKS.keys():
        name = next(iter(unknown))
        raise ArgumentError(f"There is no quirk {name!r}. Choose from: {', '.join(QUIRKS)}.")
    return quirks


def require_possible(model: Model, quirks: frozenset[str]) -> None:
    possible = [name for name, fits in QUIRKS.items() if fits(model)]
    if impossible := quirks.difference(possible):
        name = next(iter(impossible))
        raise UnsupportedError(
            f"The {model.part_number} cannot have the quirk {name}. "
            f"Choose from: {', '.join(possible)}."
        )


def loses_bytes(quirks: frozenset[str]) -> bool:
    """Whether any of the quirks can make a module drop bytes that are sent at the usual pace."""
    return bool(quirks & {"half-speed", "small-buffer", "late-adapter", *_SLOW})


def timing_with(model: Model, quirks: frozenset[str]) -> Timing:
    """Return the model's busy times as the quirks change them."""
    timing = model.timing
    if "half-speed" in quirks:
        # A model without documented busy times is assumed to just keep up with its fastest baud
        # rate.
        wire = 0 if timing.byte else uart_byte_time(max(model.baudrates), Parity.NONE)
        timing = Timing(*(2 * (seconds or wire) for seconds in astuple(timing)))
    # A busy time has no effect while it is shorter than a byte's time on the wire. So a slow quirk
    # starts from the longer of those two times.
    wire = uart_byte_time(model.default_baudrate, Parity.NONE) - timing.scan
    for name in quirks & _SLOW.keys():
        slower = {field: 1.9 * max(getattr(timing, field), wire) for field in _SLOW[name]}
        timing = replace(timing, **slower)
    return replace(timing, boot=_SLOW_BOOT) if "slow-boot" in quirks else timing
