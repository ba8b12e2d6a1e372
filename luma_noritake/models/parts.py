"""Parses the part number on a module's label into a ``Model``, or explains why it cannot.

A number such as GU140X32F-7003B has two halves. The first names the glass: its size in pixels, and
a letter for the size of its dots. The suffix gives the commands, the ports and the voltages.

A number that only resembles a supported one is refused, since the bytes that draw on one module can
write to another's EEPROM.
"""

import re
import unicodedata
from dataclasses import replace
from functools import cache

from luma_noritake.errors import ArgumentError
from luma_noritake.models import k6xx, series
from luma_noritake.models.record import Family, Model

_GLASS = r"GU([1-9]\d{0,3})X([1-9]\d{0,3})"
_K6XX = r"K61[012]A[48]"
_GU7000 = r"7[079][0345][023](?:A|B|BX)?|7203"
_GU3900 = r"3[19]00B?"
_GU_D = r"D903[MS]"
#: A supported part number without its hyphens. The dot-size letter may be left out.
_SUPPORTED_NUMBER = rf"{_GLASS}([A-Z]?)({_K6XX}|{_GU7000}|{_GU3900}|{_GU_D})"

#: Patterns for the numbers of unsupported parts, each with its description. The first match counts.
_UNSUPPORTED = {
    r"(CU|AU)(-.*|\d.*)?": "a character module",
    r"(GU.*-|GU)?78\d\d.*": "a GU-7800, which imitates a character LCD",
    r"(GU.*-|GU)?72\d\d.*": "a GU-7200 other than the 7203",
    r"(GU.*-|GU)?76\d\d.*": "of the GU-7600 series",
    r"(GU.*-|GU)?35\d\d.*": "of the GU-3500 series",
    r"(GU.*-|GU)?U\d{3}[A-Z]?": "of the GU-U series, which imitates a graphic LCD",
    r"GU.*-[37]\d\d1.*": "a module with a USB port or another that no source describes",
    r"(GU.*-|GU)?8\d\d[A-Z]?(-\d+X\d+)?": "of the GU-800 series",
    r"(GU.*-|GU)?9\d\d[A-Z]?": "of the GU-900 series",
    r"(GU.*-|GU)?(3|93|99)\d\d[A-Z]?": "of the GU-300 series",
    r"GU.*-D(?!903$)\d{3}.*": "a GU-D touch module other than a D903M or a D903S",
    r"(.*K6\d\d-?)?A2": "a K6xx with the A2 firmware",
    r"GU.*K6\d\d-?C\d": "a K6xx sign other than the GU96x8M-K612C5",
    r"GW\d+X\d+[A-Z]-?K6\d\d[A-Z].*": "a GW module other than the GW128x32C-K610A",
}
#: Patterns that suggest the series of an incomplete or mistyped number.
_SERIES_MARKS = {
    "K6xx": r"K6\d\d",
    "GU-7000": r"7[079]\d\d",
    "GU-3000": r"3[019]00",
    "GU-D": r"-D(903)?$",
}
_SUPPORTED = (
    "Supported are the K6xx parts that end in A4 or A8, and the GU-7000, GU-3000 and GU-D "
    "series: `luma-noritake models` lists them."
)

#: Parts that the vendor's documents or owners mention, besides ``k6xx.NAMED``. Each entry is a
#: glass and then its suffixes. A part need not be listed to be supported.
KNOWN = {
    "K6xx": """
        GU126x32F K611A4, GU126x64F K612A4, GU128x32D K610A8, GU128x64D K612A8, GU144x16D K610A8,
        GU144x40D K610A8, GU160x32D K610A8, GU180x32D K610A4 K610A8, GU256x32D K610A8""",
    "GU-7000": """
        GU112X16G 7000 7000B 7003 7003B 7900 7900B,
        GU128X32D 7000 7000B 7003 7003B 7050 7900 7900B 7950,
        GU128X64D 7000 7003 7900, GU128X64F 7000 7003 7900 7900BX, GU128X128D 7203,
        GU140X16G 7000 7000B 7003 7003B 7040A 7042 7900 7900B 7903,
        GU140X16J 7000 7000B 7003 7003B 7900B,
        GU140X32F 7000 7000B 7003 7003B 7032 7050 7053 7703A 7900 7900B 7903 7950,
        GU144X16D 7053B, GU160X32D 7050 7950, GU160X80E 7900B, GU256X64C 7000 7003 7900,
        GU256X64D 7000 7900, GU280X16G 7000 7003""",
    "GU-3000": """
        GU128X128D 3900B, GU256X16M 3900B, GU256X32D 3900B, GU256X64C 3900B, GU256X64D 3900B,
        GU256X64E 3900B, GU256X64F 3900B, GU256X128C 3900B, GU256X128D 3900B, GU256X128E 3900B,
        GU384X32L 3900B, GU512X32H 3900B""",
    "GU-D": "GU140X32F D903S, GU256X128C D903M",
}
#: The parts outside the K6xx series whose facts come from their own specifications.
_WITH_DATASHEET = {
    "GU140X16J-7003",
    *(f"GU140X32F-{suffix}" for suffix in ("7000", "7000B", "7003B", "7053", "7903")),
}
#: Dot sizes and pitches that a datasheet gives for glass whose dots are not square.
_DOTS = {"GU140X32F": ((0.35, 0.53), (0.5, 0.68)), "GU140X16J": ((0.585, 1.025), (0.735, 1.185))}


def tidied(number: str) -> str:
    """A part number in capitals, with a plain X and a plain hyphen."""
    capitals = unicodedata.normalize("NFKC", number).strip().upper()
    return re.sub(r"[\s_‐-―−-]+", "-", re.sub(r"[×*\N{CYRILLIC CAPITAL LETTER HA}]", "X", capitals))


def known_parts(series_name: str) -> list[Model]:
    """The records of the parts that ``KNOWN`` lists under this name."""
    entries = map(str.split, KNOWN[series_name].split(","))
    return [for_part(f"{glass}-{suffix}") for glass, *suffixes in entries for suffix in suffixes]


def parts_with_glass(name: str) -> list[Model]:
    """The known parts whose numbers start with this first half, such as ``GU128X64D``."""
    glass = tidied(name).replace("-", "")
    every = [*k6xx.NAMED, *(model for series_name in KNOWN for model in known_parts(series_name))]
    return [model for model in every if model.part_number.upper().partition("-")[0] == glass]


def for_part(number: str) -> Model:
    """Return the :class:`Model` for the part number on a display's label.

    :param number: The whole number, such as ``GU140X32F-7003B``, in any letter case. Spaces and
        hyphens do not matter, and the GU and the letter after the size may be left out.
    :returns: The record. Every spelling of a part gives the same one.
    :raises ArgumentError: If the number is incomplete, is of a series that is not supported, or
        gives a size that its series cannot have.
    """
    if not isinstance(number, str):
        raise ArgumentError(f"A part number is a str such as 'GU140X32F-7003', not {number!r}.")
    typed = re.sub(r"^(?=\d+-?X-?\d)", "GU", tidied(number))
    unbroken = typed.replace("-", "")
    for model in k6xx.NAMED:
        if unbroken == model.part_number.upper().replace("-", ""):
            return model
    match = re.fullmatch(_SUPPORTED_NUMBER, unbroken, re.ASCII)
    # A GU-D's suffix starts with D, as in D903M. Without hyphens, GU256X64D-903M seems to have that
    # suffix, but its D is the dot-size letter. So a number counts as a GU-D only if a dot-size
    # letter or a typed hyphen comes before the D.
    if match and (match[3] or not match[4].startswith("D") or "-D9" in typed):
        return _inferred(int(match[1]), int(match[2]), match[3], match[4])
    raise ArgumentError(f"{_why_not_supported(number, typed)} {_SUPPORTED}")


def _why_not_supported(number: str, typed: str) -> str:
    halves = re.fullmatch(rf"{_GLASS}([A-Z])(.+)", typed.replace("-", ""), re.ASCII)
    usual = "GU{}X{}{}-{}".format(*halves.groups()) if halves else typed.replace("-", "")
    for spelling in typed, usual:
        for pattern, what in _UNSUPPORTED.items():
            if re.fullmatch(pattern, spelling):
                return f"The {spelling} is {what}, and is not supported."
    if parts := parts_with_glass(typed):
        suffixes = ", ".join(part.part_number.partition("-")[2] for part in parts)
        return (
            f"{number.strip()} is half a part number, and the other half gives the commands and "
            f"the voltage level. Give the whole part number. Known with this glass: {suffixes}."
        )
    marked = [name for name, mark in _SERIES_MARKS.items() if re.search(mark, typed)]
    likeness = f", though it looks like one of the {marked[0]} series" if marked else ""
    if re.fullmatch(r"G[UW]\d+X\d+[A-Z]?-.+", typed):
        return f"No supported part is called {number!r}{likeness}. Compare it with the label."
    return (
        f"There is no display {number!r}{likeness}. Give the whole part number from the module's "
        "label: GU, the size, and what follows the hyphen."
    )


@cache
def _inferred(width: int, height: int, letter: str, suffix: str) -> Model:
    """The record for a part that has none of its own, built from the pieces of its number."""
    glass = f"GU{width}X{height}{letter}"
    number = f"{glass}-{suffix}"
    if re.fullmatch(_K6XX, suffix):
        number, model = number.replace("X", "x", 1), k6xx.relative(suffix[:4], suffix[4:])
    elif re.fullmatch(_GU7000, suffix):
        model = series.gu7000(width, height, suffix)
    elif re.fullmatch(_GU3900, suffix):
        model = series.gu3900(width, height, suffix)
    else:
        model = series.gu_d(width, height)
    _check_size(number, model.family, width, height)
    # The letter gives the pitch: C is 0.3 to 0.39 mm, D 0.4 to 0.49 mm, and so on.
    pitch = round(0.35 + 0.1 * max(ord(letter or "D") - ord("C"), 0), 2)
    dot_size, dot_pitch = _DOTS.get(glass, ((round(pitch - 0.15, 2),) * 2, (pitch, pitch)))
    return replace(
        model,
        part_number=number,
        width=width,
        height=height,
        dot_size=dot_size,
        dot_pitch=dot_pitch,
        own_datasheet=number in _WITH_DATASHEET,
        named_in_full=True,
    )


def _check_size(number: str, family: Family, width: int, height: int) -> None:
    if family is Family.GU:
        # A coordinate is one byte.
        possible = 64 <= width <= 256 and 16 <= height <= 64
        limits = "64 to 256 pixels wide and 16 to 64 high"
    else:
        possible = 64 <= width <= 512 and height in range(16, 129, 8) and width * height <= 32768
        limits = "64 to 512 pixels wide, 16 to 128 high in steps of 8, and 256x128 at most"
    if not possible:
        raise ArgumentError(
            f"There is no {number}: the modules of that series are {limits}. Check the label."
        )
