"""The small shapes from which the glyphs of every size are scaled, five dots wide.

ASCII and most Cyrillic letters come from luma.core's fonts. The rest are drawn or composed here.
"""

import unicodedata

from luma.core.legacy.font import LCD_FONT, TINY_FONT

WIDTH = 5
#: Rows from the top, with the leftmost dot in bit 4.
Rows = tuple[int, ...]


def _drawn(table: str) -> dict[str, Rows]:
    """Parse a table in which each entry is a character and then two hex digits for each row."""
    return {entry[0]: tuple(bytes.fromhex(entry[1:])) for entry in table.split()}


_SYMBOLS = _drawn("""
    €07081e081e0807 ¥110a1f041f0404 █1f1f1f1f1f1f1f ▒150a150a150a15 ƒ0304040e040418 £0609081e08091e
    ŀ1808080908081c Ŀ1010101210101f α00000d1212120d γ0000110a040a04 δ0e08040e11110e ε00000f100e100f
    η00001619111101 θ0e11111f11110e λ0804040a0a1111 π00001f0a0a0a09 τ00001f04040403 φ000215150e0404
    ω00000a1115150a Σ1f10080408101f Ω0e1111110a0a1b ≡001f001f001f00 ×00110a040a1100 ÷0004001f000400
    ○000e1111110e00 ●000e1f1f1f0e00 ◆00040e1f0e0400 ≤0304180403001f ≥1804030418001f ≠01021f041f0810
    √07040404140c04 ∂0c02010f11110e ∫03040404040418 ∞00000a150a0000 °0c12120c000000 ¡04000404040404
    ¢040f1414140f04 ¤00110e0a0e1100 §0e100e110e010e µ00001212121d10 ¶0f1d1d0d050505 ´02040000000000
    ®0e111d1b1d1b0e ©0e11171917110e ª0c020e0a0e000e ±04041f0404001f ¨0a000000000000 ˜0d160000000000
    ¬00001f01010000 ¯1f000000000000 º040a0a04000e00 ¹040c04040e0000 ²0c0204080e0000 ³0c0204020c0000
    ½10101016010207 ¼10101015050701 ¾18081805050701 ←0004081f080400 →0004021f020400 ↑040e1504040404
    ↓04040404150e04 «00050a140a0500 »00140a050a1400 ¿0400040810110e ·0000000c0c0000 ¸0000000000040c
    ¦04040400040404 …00000000000015 Æ0f14141f141417 æ00001a050f140b Ð1e09091d09091e ð0a040a010f110e
    Ø0d121315190916 ø00010e13150e10 Þ101e1111111e10 þ10101e11111e10 ß0c121214121116 ı00000c0404040e
    Ł08080a0c18080f ł0c04060c04040e Œ0f14141714140f œ00000a1517140b Є0e11101e10110e є00000f101e100f
    Й0a041113151911 Ґ011f1010101010 ґ00011f10101010 ₧18141812171213 ₩11111f15151f0a ⌐00001f10100000
    ░11000400110004 ▓1b1f0e1f1b1f0e ▄0000001f1f1f1f ▀1f1f1f00000000 ▌18181818181818 ▐03030303030303
    ■000e0e0e0e0e00 σ00000f1212120c Φ040e1515150e04 Θ0e11151511110e ∩000e1111111100 ⌠02050404040404
    ⌡04040404041408 ≈000d16000d1600 ∙0000040e040000 ⁿ1c121212000000 ‗000000001f001f №121a1617151713
    ‚00000000040408 „000000000a0a14 †04041f04040404 ‡041f0404041f04 ˆ040a0000000000 ‰18190204081505
    ‹00020408040200 ›00080402040800 ‘02040400000000 ’04040800000000 “050a0a00000000 ”0a0a1400000000
    •00000e0e0e0000 –0000001e000000 —0000001f000000 ™1f040400111b15 đ0207020e12120e ˇ0a040000000000
    ˘110e0000000000 ˙04000000000000 ˛00000000000403 ˝09120000000000
""")

_GREEK_AND_CYRILLIC = _drawn("""
    Δ04040a0a11111f Λ04040a0a111111 Ξ1f00000e00001f Ψ1515150e040404 β0c121c12121c10 ζ0f0204080e0102
    ι00000808080806 κ00001214181412 ξ0f0806080e0102 ρ00000e11111e10 ς00000f100e0106 υ0000111111110e
    χ0000190a040a13 ψ000415150e0404 ί04080008080806 ΐ04150004040403 ΰ0415001111110e
    ώ0204001115150a Ά12150507050505
    Έ17140407040407 Ή15150507050505 Ί17120202020207 Ό12150505050502 Ύ15150502020202 Ώ02040e11110a1b
    Ђ1e080e0909090a ђ081c080e090902 Ћ1e08080e090909 ћ081c080e090909 Љ0c141416151516 љ00000c14161516
    Њ1414141e151516 њ000014141e1516 Џ11111111111f04 џ00001111111f04 ₴0e011f041f100e
""")

_ARROWS_AND_PLAYER = _drawn("""
    ↔00000a1f0a0000 ↕040e1504150e04 ↖001e1814120100 ↗000f0305091000 ↘00100905030f00
    ↙00011214181e00 ↵010105091f0804 ⇐02040f100f0402 ⇒08041e011e0408 ▲0000040e1f0000
    ▼00001f0e040000 ▶080c0e0f0e0c08 ◀02060e1e0e0602 ⏸001b1b1b1b1b00 ⏹001f1f1f1f1f00
    ⏏00040e1f001f00 ⏩00121b1f1b1200 ⏪00091b1f1b0900 ⏭0011191d191100 ⏮00111317131100
    ⏯00151d1d1d1500 ♩020202020e1e0c ♪040605040c1c18 ♫0f0909090b1b18 ♬0f090f090b1b18
    🔀02170a040a1702 🔁021f1200091f08 🔈02061e1e1e0602 🔊040d1c1d1c0d04 🔔040e0e0e1f0004
    ♥000a1f1f0e0400 ★04041f0e0e1b00 ✓00010102140800
""")

_KATAKANA = _drawn("""
    ｡00000000081408 ｢0e080808000000 ｣0000000202020e ､00000000001008 ･00000004000000 ｦ1f011f0102040c
    ｧ00001f05060408 ｨ000002041c0404 ｩ0000041f110204 ｪ0000000e04041f ｫ0000021f060a16 ｬ0000081f090808
    ｭ0000000c04041f ｮ00001e021e021e ｯ00001515010204 ｰ0000101f000000 ｱ1f010506040810 ｲ0102061a020202
    ｳ041f1101020408 ｴ000e040404041f ｵ021f02060a1206 ｶ081f0909091113 ｷ081f04041f0202 ｸ080f1101020418
    ｹ080f120202040c ｺ001f0101011f01 ｻ0a1f0a0a02040c ｼ1800190102041c ｽ1f010202040a11 ｾ08081f090a080f
    ｿ11110901020418 ﾀ080f110d020418 ﾁ031c041f040810 ﾂ15151501020418 ﾃ0e001f04040810 ﾄ08080c0a090808
    ﾅ04041f04040408 ﾆ000e0000001f00 ﾇ1f01010a040a11 ﾈ041e02040e1504 ﾉ01010102020418 ﾊ000a0a09091111
    ﾋ1010131c10100f ﾌ1f010101020418 ﾍ00081412020101 ﾎ041f0404151515 ﾏ1f01020a040402 ﾐ1c031c03001c03
    ﾑ04040808121f01 ﾒ0101090602051c ﾓ0e041f04040403 ﾔ081f090a040404 ﾕ001c040404041f ﾖ1f01010f01011f
    ﾗ0e001f01020418 ﾘ1111111101020c ﾙ04141414151516 ﾚ10101011121418 ﾛ001f1111111f11 ﾜ1f111101020418
    ﾝ10080101020418 ﾞ14140000000000 ﾟ08140800000000
""")

_REGULAR = _SYMBOLS | _GREEK_AND_CYRILLIC | _ARROWS_AND_PLAYER | _KATAKANA

_MINI = _drawn("""
    M111b151111 N1119151311 W1111151b11 G0e1016120e Q0c1212140a @0e1117100e !1010100010 °0814080000
    (0810101008 )1008080810 [1810101018 ]1808080818 ,0000000810 ;0008000810 .0000000010 :0010001000
    ˡ101010100c ᵇ1010181418 ˢ000c100c18 ᵍ0c140c0418
    ±081c08001c ×0014081400 ÷08001c0008 █1c1c1c1c1c ·0000080000 …0000000015 ←04081f0804 →04021f0204
    ↑040e150404 ↓0404150e04 €0e1c101c0e £0c081c081c ¥141c081c08 Б1c101c141c Г1c10101010 Д060a0a1f11
    Ж15150e1515 З1804080418 И1113151911 Л060a0a0a12 П1c14141414 У14140c0418 Ф0e15150e04 Ц1414141e02
    Ч14141c0404 Ш151515151f Щ1515151f01 Ъ18080e0a0e Ы11111d151d Ь10101c141c Э18040c0418 Ю17151d1517
    Я0c140c1414 Й0e11131519
    Δ040a0a111f Θ0e111f110e Λ040a0a1111 Ξ1c001c001c Σ1e0804081e Ψ15150e0404 Ω0e11110a1b
    Є0c101c100c Ґ041c101010 Ї1400080808 Ђ1c080e090a Ћ1c080e0909 Љ0c14161516 Њ14141e1516
    Џ1414141c08 ▶10181c1810 ◀040c1c0c04 ↕040e040e04 ↵0101091f08 ⇐040f100f04 ⇒041e011e04
    ♩0404041c18 ♪0605041c18 ♫0f09091b1b ♬0f0f091b1b 🔀130b040b13 🔁1e1300190f 🔈021e1e1e02
    🔊051c1d1c05 🔔040e0e1f04 ★041f0e0e11
""")

#: The two rows of each accent that stands above a letter.
_ABOVE = {
    "\N{COMBINING GRAVE ACCENT}": (0x08, 0x04),
    "\N{COMBINING ACUTE ACCENT}": (0x02, 0x04),
    "\N{COMBINING CIRCUMFLEX ACCENT}": (0x04, 0x0A),
    "\N{COMBINING TILDE}": (0x0D, 0x12),
    "\N{COMBINING MACRON}": (0x0E, 0x00),
    "\N{COMBINING BREVE}": (0x11, 0x0E),
    "\N{COMBINING DOT ABOVE}": (0x04, 0x00),
    "\N{COMBINING DIAERESIS}": (0x0A, 0x00),
    "\N{COMBINING RING ABOVE}": (0x0E, 0x0A),
    "\N{COMBINING DOUBLE ACUTE ACCENT}": (0x09, 0x12),
    "\N{COMBINING CARON}": (0x0A, 0x04),
}
#: The one row of each accent that hangs below a letter.
_BELOW = {"\N{COMBINING CEDILLA}": 0x0C, "\N{COMBINING OGONEK}": 0x03}


def _pairs(characters: str, look_alikes: str) -> dict[str, str]:
    return dict(zip(characters, look_alikes, strict=True))


#: Characters that are drawn with the shape of a look-alike.
_ALIASES = (
    _pairs("\N{NO-BREAK SPACE}\N{SOFT HYPHEN}\N{GREEK SMALL LETTER MU}\N{OHM SIGN}", " -µΩ")
    | _pairs("ĐІіЈјЅѕʼ", "ÐIiJjSs'")
    | _pairs("ΑΒΓΕΖΗΙΚΜΝΟΠΡΤΥΧνο΄", "ABГEZHIKMNOПPTYXvo´")
    | _pairs("⬅➡⬆⬇⏎►▸⏵◄◂⏴▴▾⏺🎵🎶🔉⏰❤✔", "←→↑↓↵▶▶▶◀◀◀▲▼●♪♫🔊🔔♥✓")
)
_MINI_ALIASES = _pairs("АВЕКМНОРСТХΦιυ", "ABEKMHOPCTXФIY")

#: Each character's index in luma's LCD_FONT: ASCII, Cyrillic up to small pe, and the rest of
#: Cyrillic.
_LCD_CODES = {
    **{chr(code): code for code in range(0x20, 0x7F)},
    **{chr(ord("А") + index): 0x90 + index for index in range(48)},
    **{chr(ord("р") + index): 0x80 + index for index in range(16)},
}


def _from_columns(columns: list[int], rows: range) -> Rows:
    """Convert a glyph of luma's, which has a byte for each column, to rows. Keep only ``rows``."""
    return tuple(
        sum((column >> row & 1) << WIDTH - 1 - x for x, column in enumerate(columns[:WIDTH]))
        for row in rows
    )


def squeezed(rows: Rows, height: int) -> Rows:
    """Shrink a shape to ``height`` by dropping rows.

    Blank rows at the top go first, and then the rows that differ least from the row above.
    """
    kept = list(rows)

    def loss(y: int) -> tuple[int, int]:
        return (kept[y] ^ kept[y - 1]).bit_count(), -kept[max(y - 2, 0) : y + 2].count(kept[y])

    while len(kept) > height:
        del kept[min(range(1, len(kept)), key=loss) if kept[0] else 0]
    return tuple(kept)


def _accented(char: str) -> Rows | None:
    parts = unicodedata.normalize("NFD", char)
    if len(parts) != 2 or not parts[0].isalpha():
        return None
    letter, mark = parts[0], parts[1]
    body = regular("ı" if letter in "iі" and mark in _ABOVE else letter)
    if body and mark in _ABOVE:
        return _ABOVE[mark] + squeezed(body, 5)
    if body and mark in _BELOW:
        return (*squeezed(body, 6), _BELOW[mark])
    return None


def _box_drawing(char: str) -> Rows | None:
    """Build a box-drawing character from its Unicode name, such as DOWN SINGLE AND LEFT DOUBLE."""
    name = unicodedata.name(char, "")
    if not name.startswith("BOX DRAWINGS "):
        return None
    name = name.removeprefix("BOX DRAWINGS ")
    rows = [0] * 7
    for arm in name.split(" AND "):
        words = set(arm.split())
        doubled = "DOUBLE" in words or name.startswith("DOUBLE")
        up, down = words & {"UP", "VERTICAL"}, words & {"DOWN", "VERTICAL"}
        left, right = words & {"LEFT", "HORIZONTAL"}, words & {"RIGHT", "HORIZONTAL"}
        for y in range(0 if up else 3, 7 if down else 4) if up or down else ():
            rows[y] |= 0b01010 if doubled else 0b00100
        for y in (2, 4) if doubled else (3,):
            rows[y] |= 0b11100 * bool(left) | 0b00111 * bool(right)
    return tuple(rows) if any(rows) else None


def is_solid(char: str) -> bool:
    """Whether the character is a filled figure, whose stepped edges should enlarge to slopes."""
    return _ALIASES.get(char, char) in "▲▼▶◀⏏⏩⏪⏭⏮🔈🔊🔔♥★◆"


def regular(char: str) -> Rows | None:
    """The character's shape in seven rows, or None if there is none."""
    char = _ALIASES.get(char, char)
    if drawn := _REGULAR.get(char):
        return drawn
    if char in _LCD_CODES:
        rows = _from_columns(LCD_FONT[_LCD_CODES[char]], range(8))
        # A few Cyrillic letters hang below the line, where these fonts have no row.
        return squeezed(rows, 7) if rows[7] else rows[:7]
    return _accented(char) or _box_drawing(char)


def mini(char: str) -> Rows | None:
    """The character's shape in five rows, or None. Letters become capitals without accents."""
    # The micro sign is kept, because its capital is the Greek Mu, which looks like an M.
    if char != "µ" and len(char.upper()) == 1 and regular(char.upper()):
        char = char.upper()
    char = _ALIASES.get(char, char)
    if char.isalpha() and char not in _MINI:
        char = unicodedata.normalize("NFD", char)[0]
    char = _MINI_ALIASES.get(char, _ALIASES.get(char, char))
    if char in _MINI:
        return _MINI[char]
    if " " <= char <= "~":
        return _from_columns(TINY_FONT[ord(char)], range(1, 6))
    rows = regular(char)
    if rows and not (rows[0] or rows[6]):
        return rows[1:6]
    return rows and squeezed(rows, 5)
