"""Text in font files, and in a ROM font with a fallback."""

import gzip
import shutil
import subprocess
import sys
from contextlib import nullcontext

import pytest
from PIL import Image, ImageDraw, ImageFont, features

from luma_noritake.device import gu128x18f, gu128x64d
from luma_noritake.errors import ArgumentError
from luma_noritake.interface import simulated
from luma_noritake.registry import find_device
from tests.fonts import BDF, packaged
from tests.support import assert_clean, assert_shows, every_family, lit, on_glass, refused, sent

SERIES = find_device("GU140X32F-7003")
RING = {(x, y) for x in range(3) for y in range(3)} - {(1, 1)}


@pytest.fixture
def tiny(tmp_path):
    (tmp_path / "tiny.bdf").write_text(BDF)
    return tmp_path / "tiny.bdf"


def moved(dots, right, down):
    return {(x + right, y + down) for x, y in dots}


def by_pillow(size, xy, string, font, **options):
    image = Image.new("1", size)
    ImageDraw.Draw(image).text(xy, string, 255, font, **options)
    return image


@every_family
@pytest.mark.parametrize("rotate", [0, 2])
def test_a_fallback_shape_stands_on_the_baseline_between_rom_letters(kind, rotate, tiny, start):
    device, simulator = start(kind, fallback_font=tiny, rotate=rotate)
    device.text((0, 0), "AB日CD")
    plain, expected = start(kind)
    plain.text((0, 0), "AB")
    plain.text((16, 0), "CD")
    assert lit(on_glass(simulator.image, rotate)) == lit(expected.image) | moved(RING, 12, 4)
    assert device.measure("AB日CD") == (28, 8)
    assert [word in simulator.received for word in (b"AB", b"CD")] == [not rotate] * 2
    assert_clean(simulator)


def test_the_cursor_types_fallback_shapes_too(tiny, start):
    device, simulator = start(gu128x18f, fallback_font=tiny)
    device.cursor.write("日")
    assert (lit(simulator.image), device.cursor.position) == (moved(RING, 0, 4), (4, 0))


@pytest.mark.parametrize("name", ["misaki", "misaki_gothic"])
@pytest.mark.parametrize(("font", "factor"), [("5x7", 1), ("10x14", 2)])
def test_misaki_is_level_with_the_capitals(name, font, factor, start):
    device, simulator = start(gu128x64d, fallback_font=packaged(name))
    device.text((0, 0), "東京", font)
    face = ImageFont.truetype(packaged(name), 8 * factor)
    assert_shows(simulator, by_pillow(device.size, (0, 0), "東京", face))
    assert simulator.image.getbbox()[1::2] == (0, 7 * factor)


@pytest.mark.parametrize(("kind", "font"), [(gu128x64d, "7x15"), (SERIES, "10x14")])
def test_unifont_keeps_every_pixel_in_a_line_of_16_rows(kind, font, start):
    device, simulator = start(kind, fallback_font=packaged("unifont"))
    device.text((0, 0), "東", font)
    face = ImageFont.truetype(packaged("unifont"), 16)
    assert_shows(simulator, by_pillow(device.size, (0, 0), "東", face))


@pytest.mark.parametrize("batched", [False, True])
@pytest.mark.parametrize("pen", ["overwrite", "and"])
def test_unifont_stays_in_a_line_of_15_rows_and_rom_text_covers_it(pen, batched, start):
    device, simulator = start(gu128x64d, fallback_font=packaged("unifont"))
    device.text((0, 0), "東京", "10x14")
    assert simulator.image.getbbox()[1::2] == (0, 15)
    with device.batch() if batched else nullcontext():
        device.text((0, 0), "    ", "10x14", pen=pen)
    assert not lit(simulator.image)
    assert_clean(simulator)


def test_a_batch_does_not_send_mixed_text_again(tiny, start):
    device, simulator = start(gu128x64d, fallback_font=tiny, verify=False)
    for _ in range(2):
        with sent(simulator) as data, device.batch():
            device.clear()
            device.text((0, 0), "A日")
            device.text((0, 20), "日", tiny)
    assert not data


@pytest.mark.skipif(not features.check("raqm"), reason="Pillow cannot lay such scripts out")
@pytest.mark.parametrize("words", ["שלום עולם", "مرحبا", "สวัสดี"])
def test_a_script_that_joins_or_runs_leftwards_is_drawn_as_a_whole(words, start):
    device, simulator = start(gu128x64d, fallback_font=packaged("unifont"))
    device.text((0, 0), words, "7x15")
    expected = by_pillow(device.size, (0, 0), words, ImageFont.truetype(packaged("unifont"), 16))
    assert simulator.image.crop(simulator.image.getbbox()) == expected.crop(expected.getbbox())


def test_an_outline_fallback_is_sized_for_each_line(start):
    device, _ = start(gu128x64d, fallback_font=packaged("dejavu"))
    assert device.measure("ש", "10x14")[0] > 1.5 * device.measure("ש", "5x7")[0]
    # The ROM's plain quotes are quicker, and match its letters.
    assert device.measure("“”") == device.measure('""')


@pytest.mark.parametrize(("name", "size"), [("misaki", 8), ("unifont", 16), ("dejavu", 12)])
def test_a_file_is_drawn_as_pillow_does_and_a_pixel_font_at_its_own_size(name, size, start):
    face = ImageFont.truetype(packaged(name), size)
    for font in packaged(name), face:
        device, simulator = start(gu128x64d)
        device.text((3, 5), "Hg Ω", font)
        assert_shows(simulator, by_pillow(device.size, (3, 5), "Hg Ω", face))
        width, height = round(face.getlength("Hg Ω", "1")), sum(face.getmetrics())
        assert device.measure("Hg Ω\nH", font) == (width, 2 * height)


@pytest.mark.parametrize("words", ["Jan", "y", "vR", "Î", "ĵď"])
def test_ink_that_overhangs_is_drawn_and_measured(words, start):
    face = ImageFont.truetype(packaged("dejavu"), 12)
    device, simulator = start(gu128x64d)
    device.text((0, 5), words, face)
    whole = by_pillow(device.size, (20, 5), words, face)
    assert lit(simulator.image) == moved(lit(whole), -whole.getbbox()[0], 0)
    assert simulator.image.getbbox()[2] <= device.measure(words, face)[0]


def test_a_fallback_shape_keeps_ink_left_of_its_origin(tiny, start):
    tiny.write_text(BDF.replace("BBX 3 3 0 0", "BBX 3 3 -2 0"))
    device, simulator = start(gu128x64d, fallback_font=tiny)
    device.text((0, 0), "日")
    assert lit(simulator.image) == moved(RING, 0, 4)


@pytest.mark.parametrize("as_pillows", [False, True])
@pytest.mark.parametrize("form", ["bdf", "-M", "-L"], ids=["bdf", "big pcf", "little pcf"])
def test_a_default_character_is_not_missing(form, as_pillows, tiny, start, caplog):
    tiny.write_text(
        BDF.replace("STARTPROPERTIES 5", f"STARTPROPERTIES 6\nDEFAULT_CHAR {ord('日')}")
    )
    if form != "bdf":
        if not shutil.which("bdftopcf"):
            pytest.skip("xfonts-utils is not installed")
        tiny.write_bytes(subprocess.check_output(["bdftopcf", form, tiny]))
    font = ImageFont.truetype(str(tiny), 6) if as_pillows else tiny
    device, simulator = start(gu128x18f)
    device.text((0, 0), "日", font)
    assert (len(lit(simulator.image)), caplog.text) == (len(RING), "")
    for missing in "x", "旦", "한":
        device.text((0, 0), missing, font)
        assert len(lit(simulator.image)) == 1  # The font's question mark.


def test_a_bdf_file_is_read_as_an_editor_saves_it(tiny, start):
    tiny.write_text(BDF.rstrip(), "utf-8-sig", newline="\r\n")
    device, simulator = start(gu128x18f)
    device.text((0, 0), "日", tiny)
    assert len(lit(simulator.image)) == len(RING)


def test_pillows_own_bitmap_format_serves_too(start):
    font = getattr(ImageFont, "load_default_imagefont", ImageFont.load_default)()
    device, simulator = start(gu128x64d)
    device.text((0, 0), "Hgé東", font)
    assert_shows(simulator, by_pillow(device.size, (0, 0), "Hgé?", font))


def test_a_file_is_written_with_a_pen_and_clipped(tiny, start):
    device, simulator = start(gu128x18f)
    for _ in range(2):
        device.text((-4, 0), "日" * 50_000 + "\n" * 50_000, tiny, pen="xor")
        assert len(lit(simulator.image)) in (0, 32 * len(RING))
    assert not lit(simulator.image)


@pytest.mark.parametrize(
    ("font", "fallback", "char", "advice"),
    [
        ("5x7", None, "東", "misaki_gothic_2nd.ttf from Debian's fonts-misaki."),
        ("mini", None, "東", "fonts-misaki, with the 5x7 font"),
        ("10x14", None, "東", "unifont.otf from Debian's fonts-unifont."),
        ("5x7", None, "한", "fonts-unifont. That needs a line of 15 rows"),
        ("5x7", "unifont", "東", "unifont.otf is too tall for 8 rows"),
        ("10x14", "misaki", "한", "misaki_gothic_2nd.ttf lacks it too"),
    ],
)
def test_one_warning_names_a_font_that_fits_the_line(font, fallback, char, advice, start, caplog):
    device, _ = start(gu128x64d, fallback_font=fallback and packaged(fallback))
    assert device.measure(char, font) == device.measure("?", font)
    assert not caplog.records
    device.text((0, 0), char, font)
    device.text((0, 0), char, font)
    [record] = caplog.records
    assert "--fallback-font" in record.message
    assert advice in record.message


def test_a_bitmap_font_in_another_encoding_is_refused_for_that(tmp_path, start):
    data = BDF.replace('"ISO10646"', '"KOI8"').replace('ENCODING "1"', 'ENCODING "R"').encode()
    (plain := tmp_path / "koi.bdf").write_bytes(data)
    (packed := tmp_path / "koi.bdf.gz").write_bytes(gzip.compress(data))
    device, simulator = start(gu128x18f)
    for font in plain, packed, ImageFont.truetype(str(plain), 6):
        with refused(simulator, ArgumentError, "encoding of .* is KOI8-R"):
            device.text((0, 0), "H", font)


def test_a_bad_font_is_refused_before_anything_is_sent(tiny, tmp_path, start):
    (tmp_path / "empty.ttf").touch()
    (tmp_path / "cut.pcf.gz").write_bytes(gzip.compress(BDF.encode())[:60])
    device, simulator = start(gu128x18f)
    for font, message in [
        (tmp_path / "none.ttf", "no font file"),
        (tmp_path, "no font file"),
        (tmp_path / "empty.ttf", "damaged"),
        (tmp_path / "cut.pcf.gz", "damaged"),
        (12, "no font"),
    ]:
        with refused(simulator, ArgumentError, message):
            device.text((0, 0), "a", font)
        with pytest.raises(ArgumentError, match=message):
            gu128x18f(simulated(), fallback_font=font)
    with refused(simulator, ArgumentError, "Only a ROM font"):
        device.text((0, 0), "a", tiny, spacing=2)


def test_rom_text_loads_no_code_for_font_files():
    script = (
        "import sys; from luma_noritake.cli import main; main(['text', '-i', 'noop', 'Ωé▶']);"
        "print([name for name in sys.modules if name.endswith(('.font_file', '.fallback'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"
