"""Advice about the push button on the back of some K6xx modules, whose menu chooses the bus.

Every part that is known to have the button is shipped set to SPI, and then ignores its other buses.
"""

from luma_noritake.models.record import Model

# The menu items for the parts that end in A8. Our copies of their datasheets lack the pictures of
# the menu, so the last item is described rather than named.
_A8_ITEMS = ("COMMS", "SERIAL", "the asynchronous interface in place of SPI")
#: The parts whose datasheets describe the menu, and the items in it that lead to the UART.
_ITEMS_FOR_UART = {
    "GU128x64D-K610A8": _A8_ITEMS,
    "GU240x64D-K612A8": _A8_ITEMS,
    "GU144x40D-K610A4": ("COMMS", "ASYNC"),
}


def button_advice(model: Model) -> str:
    """A sentence that warns that the part is shipped set to SPI. Empty if no button is known."""
    part = _described_part(model)
    if part is None:
        return ""
    if part == model.part_number:
        return "It is shipped set to SPI, and the button on its back chooses the bus."
    return f"If it has a button on its back, as the {part} does, it may be shipped set to SPI."


def does_not_answer(model: Model, consequence: str = "") -> str:
    """The start of every message about a module that does not answer.

    ``consequence`` is a clause to add to the first sentence, such as ``, so ...``.
    """
    return f"The {model.part_number} does not answer{consequence}. {button_advice(model)}".rstrip()


def steps_to_uart(model: Model) -> str:
    """Instructions for choosing the UART with the button. Empty if no button is known."""
    part = _described_part(model)
    if part is None:
        return ""
    return (
        "Press the button to open the menu. Each further press moves the pointer, and 2 seconds "
        f"without a press choose the item. Choose {', then '.join(_ITEMS_FOR_UART[part])}."
    )


def _described_part(model: Model) -> str | None:
    """The part whose menu applies: this one if it is listed, or else one with the same suffix."""
    if model.part_number in _ITEMS_FOR_UART:
        return model.part_number
    suffix = model.part_number.partition("-")[2]
    return next((part for part in _ITEMS_FOR_UART if part.endswith(f"-{suffix}")), None)
