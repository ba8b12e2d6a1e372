"""Which ROM code shows a character for certain, and what replaces one that has no code."""

import string
import unicodedata
from collections.abc import Callable
from functools import cache

from luma_noritake.errors import ArgumentError
from luma_noritake.models import Charset, Font


def _table(first: int, characters: str) -> dict[str, int]:
    """A space stands for a glyph that no source identifies."""
    return {char: first + place for place, char in enumerate(characters) if char != " "}


def _same_as_unicode(characters: str) -> dict[str, int]:
    return {char: ord(char) for char in characters}


def _span(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


def _code_pages() -> dict[str, int]:
    """Each character with the first page that holds it, as ``page * 256 + code``."""
    codes = _same_as_unicode(_span(0x20, 0x7E))
    # The other pages add nothing to these but a character or two.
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

ROM_CODES: dict[Charset, dict[str, int]] = {
    # The mini font holds l, b, s, g and £ where ASCII has these five.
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
#: The codes in the datasheets' tables, where those have more than ``ROM_CODES`` can name.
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
    """The lines of a text, with accents composed, tabs expanded and control characters gone.

    So are combining marks and joiners, except those that ``keeps_mark`` accepts.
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
    """Each character together with the combining marks that follow it."""
    found: list[str] = []
    for char in line:
        base = found.pop() if found and unicodedata.category(char)[0] == "M" else ""
        found.append(base + char)
    return found


def code_lines(codes: str | bytes, font: Font) -> list[str]:
    """The lines of a text of ROM codes. Any code outside the font's table might be a command."""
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
    return next((char for char, each in ROM_CODES[charset].items() if each == code), "")


def spelled(text: str, can_show: Callable[[str], bool], tried: str = "") -> str:
    """One line of text in characters that can be shown: itself, transliterated, or ``?``."""
    return "".join(char if can_show(char) else _respelled(char, can_show, tried) for char in text)


def _respelled(char: str, can_show: Callable[[str], bool], tried: str) -> str:
    # Wide and narrow katakana replace each other, and most characters decompose to themselves.
    if char in tried:
        return "?"
    parts = _SUBSTITUTES.get(char) or "".join(
        part for part in unicodedata.normalize("NFKD", char) if not unicodedata.combining(part)
    )
    spelling = spelled(parts, can_show, tried + char)
    # A Hangul syllable has three parts, and gets one mark.
    return spelling if spelling.strip("?") else "?"


def rom_lines(text: str | bytes, font: Font, rom_codes: bool) -> list[bytes]:
    """The codes of each line, for the places that cannot take a bitmap, such as a scroll."""
    if rom_codes:
        return [line.encode("latin-1") for line in code_lines(text, font)]
    codes = ROM_CODES[font.charset]
    return [
        bytes(codes[char] for char in spelled(line, codes.__contains__)) for line in lines(text)
    ]
