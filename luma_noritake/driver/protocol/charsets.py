"""Converts Unicode text to the codes of a module's ROM fonts.

The tables hold only the characters whose codes are certain. Any other character can be replaced by
a look-alike or a transliteration.
"""

import string
import unicodedata
from collections.abc import Callable
from functools import cache

from luma_noritake.errors import ArgumentError
from luma_noritake.models import Charset, Font


def _table(first: int, characters: str) -> dict[str, int]:
    """Number characters from the code ``first``. A space skips an unidentified glyph."""
    return {char: first + place for place, char in enumerate(characters) if char != " "}


def _same_as_unicode(characters: str) -> dict[str, int]:
    return {char: ord(char) for char in characters}


def _span(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


def _code_pages() -> dict[str, int]:
    """Map each character to ``page * 256 + code``, using the first code page that holds it."""
    codes = _same_as_unicode(_span(0x20, 0x7E))
    # The module's other code pages would add only a character or two, so they are left out.
    for page, codec in (0x10, "cp1252"), (0x12, "cp852"), (0x11, "cp866"), (0x00, "cp437"):
        for code, char in enumerate(bytes(range(0x80, 0x100)).decode(codec, "replace"), 0x80):
            if char != "\N{REPLACEMENT CHARACTER}":
                codes.setdefault(char, page << 8 | code)
    return codes | _table(0x01A1, _HALF_WIDTH_KATAKANA) | _table(0x0197, "→←↑↓")


_HALF_WIDTH_KATAKANA = _span(0xFF61, 0xFF9F)
# The K6xx ROMs hold other things where ASCII has ^, _ and ~.
_ASCII = _same_as_unicode(_span(0x20, 0x5D) + _span(0x60, 0x7D))
_GU_LOW = _ASCII | _table(0x5E, "€█") | _table(0x7E, "£¥")
_LATIN_LETTERS = _span(0xC0, 0xFF)

#: For each character set, the ROM code of every character that it is known to hold.
ROM_CODES: dict[Charset, dict[str, int]] = {
    # The five characters that are left out show as l, b, s, g and £ in the mini font.
    Charset.MINI: {char: ord(char) for char in _span(0x20, 0x5D) if char not in "\"$&'\\"}
    | {char: ord(char.upper()) for char in string.ascii_lowercase},
    Charset.ASCII: _ASCII,
    Charset.GU_LOW: _GU_LOW,
    Charset.GU_FULL: _GU_LOW
    | _table(0x80, "Ë ƒŀĿαγδεηθλπτφω")
    | _table(0x90, "ΣΩ≡×÷○  ≤≥≠√∂∫∞▒")
    | _table(0xA0, "°¡¢¤§µ¶´®©ª±¨˜¬¯")
    | _table(0xB0, "º¹²³½¼ ◆←→●○«×»¿")
    | _same_as_unicode(_LATIN_LETTERS),
    Charset.CYRILLIC: _table(0x90, _span(ord("А"), ord("я"))),
    Charset.ALPHANUMERIC: _same_as_unicode(string.ascii_letters + string.digits + " !'()*,.:?"),
    Charset.DIGITS: _same_as_unicode(_span(0x30, 0x3F)),
    Charset.SIGN: _ASCII | _table(0xA0, _LATIN_LETTERS),
    Charset.CODE_PAGES: _code_pages(),
}
#: All the valid codes of a character set, if it has glyphs that ``ROM_CODES`` cannot name.
_WHOLE_TABLES = {
    Charset.MINI: range(0x20, 0x60),
    Charset.ASCII: range(0x20, 0x80),
    Charset.GU_FULL: range(0x20, 0x100),
    Charset.CYRILLIC: range(0x80, 0x100),
    Charset.SIGN: range(0x20, 0xE0),
    Charset.CODE_PAGES: range(0x20, 0x100),
}

_ROMANISED = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya"
_ROMANISED_GREEK = "a v g d e z i th i k l m n x o p r s s t y f ch ps o"
_LOWER_CASE = {
    **dict(zip(_span(ord("а"), ord("я")), _ROMANISED.split(), strict=True)),
    **dict(zip(_span(ord("α"), ord("ω")), _ROMANISED_GREEK.split(), strict=True)),
    "і": "i", "є": "ye", "ґ": "g", "ј": "j", "æ": "ae", "œ": "oe", "ø": "o", "đ": "d", "ð": "d",
    "þ": "th", "ł": "l", "ħ": "h", "ђ": "dj", "љ": "lj", "њ": "nj", "ћ": "c", "џ": "dz", "ѕ": "dz",
}  # fmt: skip
#: What to try in place of a character that a font lacks. A substitute may be replaced again.
_SUBSTITUTES = (
    _LOWER_CASE
    | {char.upper(): latin.capitalize() for char, latin in _LOWER_CASE.items()}
    | {
        unicodedata.normalize("NFKC", kana + voicing): kana + voicing
        for kana in _HALF_WIDTH_KATAKANA[5:-2] for voicing in ("", "ﾞ", "ﾟ")
    }
    | dict.fromkeys("‘’‚′´`ʼ", "'")
    | dict.fromkeys("“”„″«»", '"')
    | dict.fromkeys("‐‑‒–—―−_~", "-")
    | dict.fromkeys("•·●", "*")
    | {
        "ß": "ss", "ı": "i", "€": "EUR", "£": "GBP", "¥": "JPY", "©": "(C)", "®": "(R)", "°": "o",
        "×": "x", "÷": "/", "⁄": "/", "±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=", "←": "<-",
        "→": "->", "μ": "µ", "µ": "u", "{": "(", "}": ")", "¡": "!", "¿": "?", "█": "#",
        "'": " ", '"': " ", "&": "+", "$": "S", "\\": "/", "▶": ">", "◀": "<",
    }
)  # fmt: skip


def lines(text: str | bytes, keeps_mark: Callable[[str], bool] = lambda char: False) -> list[str]:
    """Split a text into lines, with accents composed and tabs expanded.

    Control characters are removed. Combining marks and joiners are removed too, unless
    ``keeps_mark`` accepts them.
    """
    if not isinstance(text, str):
        raise ArgumentError(
            f"Text must be a str, not {type(text).__name__}. Convert it first, or pass "
            "rom_codes=True if it holds the module's own character codes."
        )

    def stays(char: str) -> bool:
        category = unicodedata.category(char)
        return keeps_mark(char) if category in ("Cf", "Mn", "Me") else category != "Cc"

    composed = unicodedata.normalize("NFC", text).replace("\r\n", "\n").expandtabs(4)
    return ["".join(filter(stays, line)) for line in composed.replace("\r", "\n").split("\n")]


def characters(line: str) -> list[str]:
    """Split a line into characters, keeping each with the combining marks that follow it."""
    found: list[str] = []
    for char in line:
        base = found.pop() if found and unicodedata.category(char)[0] == "M" else ""
        found.append(base + char)
    return found


def code_lines(codes: str | bytes, font: Font) -> list[str]:
    """Split a text of raw ROM codes into lines.

    A code outside the font's table is refused, since the module might run it as a command.
    """
    text = codes.decode("latin-1") if isinstance(codes, bytes | bytearray) else codes
    if not isinstance(text, str):
        raise ArgumentError(f"ROM codes must be bytes or a str, not {type(codes).__name__}.")
    table = _WHOLE_TABLES.get(font.charset) or ROM_CODES[font.charset].values()
    for code in map(ord, text.replace("\n", "")):
        if code not in table:
            raise ArgumentError(
                f"The font {font.name} is not known to have a character {code:02X}H. Choose a "
                f"code from the datasheet's table, between {min(table):02X}H and {max(table):02X}H."
            )
    return text.split("\n")


@cache
def character_at(charset: Charset, code: int) -> str:
    """The character that a ROM code shows, or an empty string if no source identifies it."""
    if charset is Charset.CODE_PAGES and code >= 0x80:
        # Raw codes use code page 0, and ``ROM_CODES`` lists many of its letters under other pages.
        return bytes([code]).decode("cp437")
    return next((char for char, each in ROM_CODES[charset].items() if each == code), "")


def spelled(text: str, can_show: Callable[[str], bool], tried: str = "") -> str:
    """Respell a line of text using only characters that ``can_show`` accepts.

    A character is kept if possible, or else transliterated, or else replaced by ``?``. ``tried``
    holds the characters that are already being replaced, and ends the recursion.
    """
    return "".join(char if can_show(char) else _respelled(char, can_show, tried) for char in text)


def _respelled(char: str, can_show: Callable[[str], bool], tried: str) -> str:
    # Stop at a cycle: wide and narrow katakana are each other's substitutes, and most characters
    # decompose to themselves.
    if char in tried:
        return "?"
    parts = _SUBSTITUTES.get(char) or "".join(
        part for part in unicodedata.normalize("NFKD", char) if not unicodedata.combining(part)
    )
    spelling = spelled(parts, can_show, tried + char)
    # If no part can be shown, give a single "?", and not one for each part of a Hangul syllable.
    return spelling if spelling.strip("?") else "?"


def rom_lines(text: str | bytes, font: Font, rom_codes: bool) -> list[bytes]:
    """Encode each line as ROM codes, for text that cannot be sent as a bitmap, as in a scroll."""
    if rom_codes:
        return [line.encode("latin-1") for line in code_lines(text, font)]
    codes = ROM_CODES[font.charset]
    return [
        bytes(codes[char] for char in spelled(line, codes.__contains__)) for line in lines(text)
    ]
