"""Explains the error of a program that was written for a Pillow older than 10.

Installing this package can upgrade Pillow, so the user may well think that we broke the program.
"""

import sys
from types import ModuleType

#: The names that Pillow 10 removed and that programs still use, with what replaces each.
_REPLACEMENTS = {
    "textsize": "textbbox",
    "multiline_textsize": "multiline_textbbox",
    "getsize": "getbbox",
    "getsize_multiline": "ImageDraw's multiline_textbbox",
    "getoffset": "getbbox",
    "ANTIALIAS": "LANCZOS",
    "LINEAR": "BILINEAR",
    "CUBIC": "BICUBIC",
    "LAYOUT_BASIC": "Layout.BASIC",
    "LAYOUT_RAQM": "Layout.RAQM",
}


def tell_cure(error: BaseException | None) -> None:
    """Print one line if the error comes from one of these names. Call it after the traceback."""
    if error and not isinstance(error, AttributeError):
        # The program may have raised an error of its own in place of Pillow's.
        error = error.__cause__ or error.__context__
    if isinstance(error, AttributeError) and error.name in _REPLACEMENTS and _is_pillows(error.obj):
        from luma_noritake.support.installing import install_command

        print(
            f"luma-noritake: Pillow 10 removed {error.name}. Change the program to use "
            f"{_REPLACEMENTS[error.name]}, or install an older Pillow: "
            f"{install_command('pillow<10')}",
            file=sys.stderr,
        )


def _is_pillows(owner: object) -> bool:
    if isinstance(owner, ModuleType):
        return owner.__name__.startswith("PIL.")
    return any(kind.__module__.startswith("PIL.") for kind in type(owner).__mro__)
