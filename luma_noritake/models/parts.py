"""Reads the part number on a module's label."""

import re
import unicodedata
from dataclasses import replace
from functools import cache

from luma_noritake.errors import ArgumentError
from luma_noritake.models import k6xx, series
from luma_noritake.models.record import Family, Model

_NUMBER = re.compile(r"GU([1-9]\d{0,3})X([1-9]\d{0,3})([A-Z])(.+)", re.ASCII)
_K6XX = re.compile(r"(K61[012])(A[48])")
_GU7000 = re.compile(r"7[079][0345][023](A|B|BX)?")
_GU3900 = re.compile(r"3[19]00B?")

#: What is known and refused, by a pattern for the whole number. The first match counts.
_OTHERS = {
    r"(CU|AU)(-.*|\d.*)?": "a character module",
    r"(GU.*-|GU)?78\d\d.*": "a GU-7800, which imitates a character LCD",
    r"(GU.*-|GU)?72\d\d.*": "a GU-7200, which has a command set of its own",
    r"GU.*-[37]\d\d1.*": "a module with a USB port or another that no source describes",
    r"(GU.*-|GU)?8\d\d[A-Z]?": "of the GU-800 series",
    r"(GU.*-|GU)?(3|93|99)\d\d[A-Z]?": "of the GU-300 series",
    r"GU(.*-D\d{3}.*|-?D)": "of the GU-D series of touch modules",
    r"(.*K6\d\d-?)?A2": "a K6xx with the A2 firmware",
    r"GU.*K6\d\d-?C\d": "a K6xx sign other than the GU96x8M-K612C5",
    r"GW\d+X\d+[A-Z]-?K6\d\d[A-Z].*": "a GW module other than the GW128x32C-K610A",
}
#: What gives away the series of a number that is incomplete or mistyped.
_SERIES_MARKS = {"K6xx": r"K6\d\d", "GU-7000": r"7[079]\d\d", "GU-3000": r"3[019]00"}
_SUPPORTED = (
    "Supported are the K6xx parts that end in A4 or A8, the GU-7000 series and the GU-3000 "
    "series: `luma-noritake models` lists them."
)

#: The other parts that the vendor's documents or owners name: each glass with its suffixes. A part
#: need not be listed to be supported.
KNOWN = {
    "K6xx": """
        GU126x32F K611A4, GU126x64F K612A4, GU128x32D K610A8, GU128x64D K612A8, GU144x16D K610A8,
        GU144x40D K610A8, GU160x32D K610A8, GU180x32D K610A4 K610A8, GU256x32D K610A8""",
    "GU-7000": """
        GU112X16G 7000 7000B 7003 7003B 7900 7900B,
        GU128X32D 7000 7000B 7003 7003B 7050 7900 7900B 7950,
        GU128X64D 7000 7003 7900, GU128X64F 7000 7003 7900 7900BX,
        GU140X16G 7000 7000B 7003 7003B 7040A 7042 7900 7900B 7903,
        GU140X16J 7000 7000B 7003 7003B 7900B,
        GU140X32F 7000 7000B 7003 7003B 7032 7050 7053 7703A 7900 7900B 7903 7950,
        GU144X16D 7053B, GU160X32D 7050 7950, GU160X80E 7900B, GU256X64C 7000 7003 7900,
        GU256X64D 7000 7900, GU280X16G 7000 7003""",
    "GU-3000": """
        GU128X128D 3900B, GU256X16M 3900B, GU256X32D 3900B, GU256X64C 3900B, GU256X64D 3900B,
        GU256X64E 3900B, GU256X64F 3900B, GU256X128C 3900B, GU256X128D 3900B, GU256X128E 3900B,
        GU384X32L 3900B, GU512X32H 3900B""",
}
#: The parts of the series whose own specifications were read.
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


def for_part(number: str) -> Model:
    """The record for the part number on a module's label.

    :param number: The whole number, such as ``GU140X32F-7003B``, in any letter case. Spaces and
        hyphens do not matter.
    :returns: The same record for the same part.
    :raises ArgumentError: If the number is incomplete, is of a series that is not supported, or
        gives a size that its series cannot have.
    """
    if not isinstance(number, str):
        raise ArgumentError(f"A part number is a str such as 'GU140X32F-7003', not {number!r}.")
    typed = tidied(number)
    unbroken = typed.replace("-", "")
    for model in k6xx.NAMED:
        if unbroken == model.part_number.upper().replace("-", ""):
            return model
    match = _NUMBER.fullmatch(unbroken)
    found = match and _inferred(int(match[1]), int(match[2]), match[3], match[4])
    if found:
        return found
    for spelling in typed, "GU{}X{}{}-{}".format(*match.groups()) if match else unbroken:
        for pattern, what in _OTHERS.items():
            if re.fullmatch(pattern, spelling):
                raise ArgumentError(f"The {spelling} is {what}, and is not supported. {_SUPPORTED}")
    marked = [name for name, mark in _SERIES_MARKS.items() if re.search(mark, typed)]
    likeness = f", though it looks like one of the {marked[0]} series" if marked else ""
    raise ArgumentError(
        f"There is no display {number!r}{likeness}. Give the whole part number from the module's "
        f"label: GU, the size, the letter after it, and what follows the hyphen. {_SUPPORTED}"
    )


@cache
def _inferred(width: int, height: int, letter: str, suffix: str) -> Model | None:
    glass = f"GU{width}X{height}{letter}"
    if match := _K6XX.fullmatch(suffix):
        number, model = f"{glass.replace('X', 'x', 1)}-{suffix}", k6xx.relative(*match.groups())
    elif _GU7000.fullmatch(suffix):
        number, model = f"{glass}-{suffix}", series.gu7000(width, height, suffix)
    elif _GU3900.fullmatch(suffix):
        number, model = f"{glass}-{suffix}", series.gu3900(width, height, suffix)
    else:
        return None
    _check_size(number, model.family, width, height)
    # The letter gives the pitch: C is 0.3 to 0.39 mm, D 0.4 to 0.49 mm, and so on.
    pitch = round(0.35 + 0.1 * max(ord(letter) - ord("C"), 0), 2)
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
