import pytest

from luma_noritake.glyphs import glyph
from luma_noritake.models import GU240X64D, GW128X32C, Charset, Font
from luma_noritake.simulator.firmware.rom import CHARACTERS
from tests.simulator.bench import lit

FONTS = [*GU240X64D.fonts, *GW128X32C.fonts[2:]]
MINI, SMALL = GU240X64D.fonts[:2]
PAGED = Font("5x7", 5, 7, Charset.CODE_PAGES)
KATAKANA = bytes(range(0xA1, 0xE0)).decode("shift_jis")
REPERTOIRE = {char for table in CHARACTERS.values() for char in table.values()} | set("Ёё↑↓")
REPERTOIRE -= set("ˡᵇˢᵍ")  # Only the mini font has these.


@pytest.mark.parametrize("font", FONTS, ids=lambda font: font.name)
def test_every_character_has_a_shape_of_the_fonts_size(font):
    for char in REPERTOIRE:
        fixed, trimmed = glyph(font, char, False), glyph(font, char, True)
        assert (fixed.mode, fixed.size) == ("1", (font.width, font.height)), char
        assert trimmed.height == font.height
        assert 1 <= trimmed.width <= font.width
        assert (trimmed.getbbox() is None) == (char == " "), char


def test_the_mini_font_has_the_roms_advances():
    advances = dict.fromkeys("MNW@", 6) | dict.fromkeys("GQ", 5)
    advances |= dict.fromkeys(" (),;[]", 3) | dict.fromkeys("!.:", 2)
    for char in map(chr, range(0x20, 0x60)):
        assert glyph(MINI, char, True).width + 1 == advances.get(char, 4), char
        assert (glyph(MINI, char, True).getbbox() is None) == (char == " "), char


@pytest.mark.parametrize("page", [437, 850, 852, 858, 860, 863, 865, 866, 1252])
def test_every_character_of_a_code_page_has_a_shape(page):
    characters = bytes(range(0x80, 0x100)).decode(f"cp{page}", "ignore")
    assert [char for char in characters if glyph(PAGED, char, False) is None] == []


@pytest.mark.parametrize(("small", "capital"), ["mM", "gG", "жЖ", "éE"])
def test_the_mini_font_has_capitals_only(small, capital):
    assert glyph(MINI, small, True).tobytes() == glyph(MINI, capital, True).tobytes()


def test_a_magnified_glyph_repeats_each_dot():
    large = Font("15x14", 15, 14, Charset.CODE_PAGES, magnification=(3, 2))
    dots = lit(glyph(PAGED, "R", False))
    assert lit(glyph(large, "R", False)) == {
        (x, y) for x in range(15) for y in range(14) if (x // 3, y // 2) in dots
    }


def test_proportional_glyphs_are_trimmed():
    assert [glyph(SMALL, char, True).width for char in "!I M"] == [1, 3, 3, 5]


@pytest.mark.parametrize(
    "letters", ["aàáâãäå", "EÈÉÊË", "CÇČ", "iìíîï", "ИЙЬЭЕЁ", "ийьэеё", "┌┐└┘├┼─│╔╒╓═║", KATAKANA]
)
def test_related_letters_can_be_told_apart(letters):
    assert len({glyph(SMALL, char, False).tobytes() for char in letters}) == len(letters)


@pytest.mark.parametrize("char", ["漢", "\n", "\x00", "😀", "", "ab", "\ud800"])
def test_there_is_no_shape_for_anything_else(char):
    assert glyph(SMALL, char, False) is None
    assert glyph(MINI, char, True) is None


GREEK = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΆΈΉΊΌΎΏΪΫαβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ"
UKRAINIAN_AND_SERBIAN = "ЄєІіЇҐґЂђЈјЉљЊњЋћЏџЦцЛлНн"
ARROWS_AND_PLAYER = "←→↑↓↔↕↖↗↘↙▲▼▶◀⏸⏹⏺⏏⏩⏪⏭⏮⏯♩♪♫♬🔀🔁🔈🔊🔔"


@pytest.mark.parametrize("font", FONTS, ids=lambda font: font.name)
@pytest.mark.parametrize("characters", [GREEK, UKRAINIAN_AND_SERBIAN, ARROWS_AND_PLAYER])
def test_each_character_of_an_alphabet_has_a_shape_of_its_own(font, characters):
    shapes = {char: glyph(font, char, False).tobytes() for char in characters}
    if font is MINI:
        shapes = {char: shapes[char] for char in shapes if char not in "ΆΈΉΊΌΎΏΪΫ"}
        shapes = {char: shapes[char] for char in shapes if not char.islower()}
    assert len(set(shapes.values())) == len(shapes)


def test_the_mini_font_writes_greek_in_capitals():
    for small, capital in zip("νμςίΰώ", "ΝΜΣΙΥΩ", strict=True):
        assert glyph(MINI, small, True) == glyph(MINI, capital, True), small
    assert glyph(MINI, "\N{MICRO SIGN}", True) != glyph(MINI, "M", True)
