"""Why a module may do nothing on its UART. Each list has the likeliest cause first."""

from luma_noritake.models import Model
from luma_noritake.models.button import button_advice, steps_to_uart
from luma_noritake.models.levels import level_advice

_HOST_BUSY = "Join its HB pin to its MB pin. HB can stop the module from sending its replies."
_DSR = (
    "Unless its DSR is driven, the module keeps its replies, and too many stop it. Wire the "
    "adapter's DTR to DSR, and switch the module off and on before you ask again."
)


def causes_of_silence(model: Model) -> list[str]:
    """For a module that should have answered."""
    wiring = "Check the power, and that TX and RX are crossed."
    handshake = _DSR if model.replies_need_dsr else _HOST_BUSY
    return [*_wrong_bus(model), handshake, level_advice(model), f"{wiring} {_pins(model)}"]


def causes_of_a_dark_glass(model: Model) -> list[str]:
    """For a link without replies, where only the glass shows whether the module hears."""
    wiring = "Check the power, and that the host's TX goes to the module's serial input."
    return [*_wrong_bus(model), level_advice(model), f"{wiring} {_pins(model)}"]


def _wrong_bus(model: Model) -> list[str]:
    advice = button_advice(model)
    return [f"Set the module to its UART. {advice} {steps_to_uart(model)}"] if advice else []


def _pins(model: Model) -> str:
    return f"For the pins, see `luma-noritake models {model.part_number}`."
