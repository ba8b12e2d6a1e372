"""Describes a part's voltage levels to the user. A wrong level can destroy an adapter or a Pi."""

from luma_noritake.models.record import Model


def uart_level(model: Model) -> str:
    if not model.level_known:
        return "unknown, so measure it"
    return "RS-232" if model.rs232 else f"{model.supply_volts:g} V logic"


def level_advice(model: Model) -> str:
    """Advice on voltage levels for when a module does not answer on its UART.

    A short name such as gu128x64d also fits parts with other levels, so its user is told to check
    the label.
    """
    number = model.part_number
    if not model.level_known:
        advice = f"No source gives the level of the {number}'s serial port, so measure it."
    elif model.rs232:
        advice = (
            f"The {number} needs RS-232 levels. A TTL adapter or a Raspberry Pi's pins will not "
            "work without a MAX3232."
        )
    else:
        advice = f"The {number} needs {uart_level(model)} levels, and no RS-232 adapter."
    if model.named_in_full:
        return advice
    return (
        f"{advice} Check that the label has that whole number: other parts with this glass differ."
    )
