"""Fonts for the tests: a tiny one of our own, and those of Debian's packages."""

import os

import pytest

_PACKAGED = {
    "misaki": ("fonts-misaki", "truetype/misaki/misaki_gothic_2nd.ttf"),
    "misaki_gothic": ("fonts-misaki", "truetype/misaki/misaki_gothic.ttf"),
    "unifont": ("fonts-unifont", "opentype/unifont/unifont.otf"),
    "dejavu": ("fonts-dejavu-core", "truetype/dejavu/DejaVuSans.ttf"),
}
#: Holds a question mark as one dot, and the Japanese 日 as a 3x3 ring.
BDF = """STARTFONT 2.1
FONT -test-tiny-medium-r-normal--6-60-75-75-c-40-iso10646-1
SIZE 6 75 75
FONTBOUNDINGBOX 4 6 0 -1
STARTPROPERTIES 5
PIXEL_SIZE 6
FONT_ASCENT 5
FONT_DESCENT 1
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
ENDPROPERTIES
CHARS 3
{}ENDFONT
""".format(
    "".join(
        f"STARTCHAR c{code}\nENCODING {code}\nSWIDTH 640 0\nDWIDTH 4 0\nBBX 3 3 0 0\n"
        f"BITMAP\n{rows}\nENDCHAR\n"
        for code, rows in [(32, "00\n00\n00"), (63, "00\n00\n80"), (0x65E5, "E0\nA0\nE0")]
    )
)


def packaged(name):
    """The font's path. Without its package, the test skips."""
    package, file = _PACKAGED[name]
    path = f"/usr/share/fonts/{file}"
    if not os.path.isfile(path):
        give_up = pytest.fail if "LUMA_NORITAKE_REQUIRE_FONTS" in os.environ else pytest.skip
        give_up(f"{package} is not installed")
    return path
