"""Advice for a module that neither answers nor draws on its UART."""

from luma_noritake.models import Model
from luma_noritake.models.button import button_advice, steps_to_uart
from luma_noritake.models.levels import level_advice

_HOST_BUSY = "Join its HB pin to its MB pin. HB can stop the module from sending its replies."
_DSR = (
    "Unless its DSR is driven, the module keeps its replies, and too many stop it. Wire the "
    "adapter's DTR to DSR, and switch the module off and on before you ask again."
)


def likely_cures(model: Model, should_answer: bool) -> list[str]:
    """List what to try, the likeliest cure first. Handshake pins matter only for replies."""
    cures = []
    if advice := button_advice(model):
        cures.append(f"Set the module to its UART. {advice} {steps_to_uart(model)}")
    if should_answer:
        cures.append(_DSR if model.replies_need_dsr else _HOST_BUSY)
    wires = "TX and RX are crossed" if should_answer else "the host's TX goes to the module's input"
    pins = f"For the pins, see `luma-noritake models {model.part_number}`."
    return [*cures, level_advice(model), f"Check the power, and that {wires}. {pins}"]
