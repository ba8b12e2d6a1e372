"""Formats an option as it is written on the command line and in a config file."""

from collections.abc import Mapping
from enum import Enum


def option_text(name: str, value: object) -> str:
    """Format an option's Python name and value, as in ``--frame-size=64x16`` or ``--no-verify``."""
    flag = name.replace("_", "-")
    if isinstance(value, bool):
        return f"--{flag}" if value else f"--no-{flag}"
    return f"--{flag}={_value_text(value, 'x' if name == 'frame_size' else ',')}"


def _value_text(value: object, separator: str) -> str:
    if isinstance(value, Enum):
        return value.name.lower()
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, Mapping):
        return " ".join(f"{key}={_value_text(each, separator)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        is_rows = any(isinstance(each, list | tuple) for each in value)
        return ("/" if is_rows else separator).join(_value_text(each, separator) for each in value)
    return str(value)
