"""``show`` and ``splash``: what each kind of picture looks like, and what is refused."""

import io
import struct
import subprocess
import sys
import zlib

import pytest
from PIL import Image, ImageChops, ImageDraw

from luma_noritake import models
from luma_noritake.cli import main, picture_ends, picture_files
from luma_noritake.interface import simulated
from luma_noritake.options import factory
from luma_noritake.simulator.pty_server import PtyServer
from tests.cli.support import COMMAND, ENVIRONMENT, on, run
from tests.picture.support import lettering, overlap, painted, photograph, rounded, share_lit
from tests.support import assert_shows, eventually, lit, noise

SMALL = models.GU128X18F
GLASS = 128, 64


@pytest.fixture
def server():
    with PtyServer(SMALL) as server:
        yield server


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs a command on a picture or on a file's bytes, and gives the simulator, if it was used."""

    def command(name, picture, *options, suffix=".png", status=0, **saving):
        path, opened = tmp_path / f"picture{suffix}", []
        if isinstance(picture, bytes):
            path.write_bytes(picture)
        else:
            picture.save(path, **saving)

        def open_interface(args):
            opened.append(simulated())
            return opened[0]

        monkeypatch.setattr(factory, "open_interface", open_interface)
        assert main([name, str(path), "-d", "gu128x64d", *options]) == status
        return opened[0] if opened else None

    return command


@pytest.fixture
def shown(command):
    return lambda *arguments, **options: command("show", *arguments, **options).image


def logo(mark, word, background):
    """A disc and three strokes, at twice the size of the glass."""
    image = Image.new("RGBA", (256, 128), background)
    draw = ImageDraw.Draw(image)
    draw.ellipse((10, 30, 73, 93), mark)
    for left in (100, 140, 180):
        draw.rectangle((left, 40, left + 19, 87), word)
    return image


def halved(image):
    return rounded(image.convert("L").reduce(2))


SHAPE = halved(logo("white", "white", "black"))
CLEAR = 255, 255, 255, 0


def negative(picture):
    return ImageChops.logical_xor(picture, Image.new("1", picture.size, 1))


def line_art(size, ink, background):
    image = Image.new("RGB", size, background)
    ImageDraw.Draw(image).rectangle([n * k // 8 + 1 for k in (1, 7) for n in size], outline=ink)
    return image


def png(width, depth, colour_type, row, transparent):
    """One row of pixels, in a form that Pillow does not write."""
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, 1, depth, colour_type, 0, 0, 0),
        b"tRNS" + transparent,
        b"IDAT" + zlib.compress(b"\0" + row),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(each) - 4) + each + struct.pack(">I", zlib.crc32(each))
        for each in chunks
    )


def encoded(image, kind, **saving):
    data = io.BytesIO()
    image.save(data, kind, **saving)
    return data.getvalue()


def jpeg_that_claims(width, height, **saving):
    """A decoder takes the blocks that are missing for grey."""
    data = encoded(Image.new("L", (24, 40), 255), "JPEG", **saving)
    return data.replace(struct.pack(">HH", 40, 24), struct.pack(">HH", height, width), 1)


@pytest.mark.parametrize("options", [[], ["--no-dither"]])
@pytest.mark.parametrize(
    "colours",
    [
        ("black", "black", CLEAR),
        ("navy", "navy", CLEAR),
        ("orange", "black", CLEAR),
        ("#dc1414", "#dc1414", "black"),
        ("white", "navy", "#202020"),
    ],
)
def test_a_logo_is_its_shape_lit(colours, options, shown):
    assert overlap(shown(logo(*colours), *options), SHAPE) > 0.98


@pytest.mark.parametrize("suffix", [".png", ".jpg"])
def test_a_logo_on_white_is_dark_on_lit_until_it_is_inverted(suffix, shown):
    image = logo("orange", "black", "white").convert("RGB")
    inverted = shown(image, "--invert", suffix=suffix)
    assert overlap(inverted, SHAPE) > 0.95
    assert lit(shown(image, suffix=suffix)) == lit(negative(inverted))


def test_a_letter_on_a_badge_is_cut_out_of_it(shown):
    image, expected = logo("orange", "black", CLEAR), logo("white", "white", "black")
    for each in (image, expected):
        ImageDraw.Draw(each).rectangle((26, 46, 57, 77), outline="black", width=8)
    assert overlap(shown(image), halved(expected)) > 0.98


def test_a_cut_out_photograph_keeps_its_shades(shown):
    image = Image.new("RGBA", GLASS, CLEAR)
    image.paste(photograph((64, 64)), (32, 0))
    glass = shown(image)
    assert 0 < share_lit(glass, (56, 24, 72, 40)) < 0.4 < share_lit(glass, (40, 0, 88, 8)) < 0.9
    assert glass.crop((0, 0, 32, 64)).getbbox() is None


def test_the_dither_of_a_gif_is_not_taken_for_thin_lines(shown):
    grey = photograph((512, 256))
    glass = shown(grey.convert("RGB").convert("P"), suffix=".gif").convert("L")
    assert ImageChops.difference(glass.reduce(16), grey.reduce(64)).getextrema()[1] < 16


@pytest.mark.parametrize("size", [(1024, 512), (3072, 1536)])
def test_thin_lines_survive(size, shown):
    expected = rounded(Image.new("L", GLASS))
    ImageDraw.Draw(expected).rectangle((16, 8, 112, 56), outline=1)
    assert overlap(shown(line_art(size, "white", "black")), expected) > 0.95
    assert overlap(negative(shown(line_art(size, "blue", "white"))), expected) > 0.95


@pytest.mark.parametrize(("suffix", "white"), [(".pgm", 65535), (".tif", 1.0), (".tif", 4000.0)])
def test_deep_greys_are_read_over_their_whole_range(suffix, white, shown):
    levels = [white * x / 127 for x in range(128)] * 64
    if suffix == ".pgm":
        ramp = b"P5 128 64 65535 " + struct.pack(">8192H", *map(int, levels))
    else:
        ramp = Image.frombytes("F", GLASS, struct.pack("8192f", *levels))
    glass = shown(ramp, suffix=suffix)
    quarters = [share_lit(glass, (x, 0, x + 32, 64)) for x in range(0, 128, 32)]
    assert quarters == pytest.approx([1 / 8, 3 / 8, 5 / 8, 7 / 8], abs=0.04)


@pytest.mark.parametrize(
    "file",
    [
        png(2, 2, 0, b"\xe0", b"\0\x03"),
        png(2, 4, 0, b"\xfe", b"\0\x0f"),
        png(2, 16, 0, b"\xff\xff\xff\xfe", b"\xff\xff"),
        png(2, 16, 2, b"\xf0\x11" * 3 + b"\xff\xff" * 3, b"\xf0\x11" * 3),
    ],
    ids=["2 bits", "4 bits", "16 bits", "16 bits in colour"],
)
def test_a_transparent_level_is_dark_at_every_depth(file, shown):
    assert shown(file).getbbox() == (64, 0, 128, 64)


def test_pages_are_no_animation(shown):
    pages = [noise(GLASS, seed) for seed in range(3)]
    assert lit(shown(pages[0], suffix=".tif", save_all=True, append_images=pages[1:])) == lit(
        pages[0]
    )


@pytest.mark.parametrize(("size", "factor"), [((100, 50), 1), ((11, 9), 7)])
def test_a_picture_is_enlarged_by_whole_factors_only(size, factor, shown):
    width, height = (side * factor for side in size)
    expected = Image.new("1", GLASS)
    larger = noise(size).resize((width, height), Image.Resampling.NEAREST)
    expected.paste(larger, ((128 - width) // 2, (64 - height) // 2))
    assert lit(shown(noise(size))) == lit(expected)


@pytest.mark.parametrize(
    ("options", "box"),
    [
        ("32x32", (48, 24, 80, 40)),
        ("32x32 --enlarge", (32, 16, 96, 48)),
        ("256x32", (32, 16, 96, 48)),
    ],
)
def test_a_picture_is_fitted_to_the_glass_that_a_frame_size_covers(shown, options, box):
    assert shown(Image.new("1", GLASS, 1), "--frame-size", *options.split()).getbbox() == box


def test_crop_and_dither_are_heeded_and_a_large_frame_size_scales_nothing(shown):
    image = noise((200, 100))
    assert lit(shown(image, "--crop")) == lit(image.crop((36, 18, 164, 82)))
    assert lit(shown(noise(GLASS), "--frame-size", "256x256")) == lit(noise(GLASS))
    grey = photograph(GLASS)
    assert lit(shown(grey, "--dither", "diffusion")) == lit(grey.convert("1"))
    assert lit(shown(grey, "--no-dither")) == lit(rounded(grey))


def test_a_blank_result_is_warned_of(shown, caplog):
    shown(logo("white", "white", "black"))
    assert "blank" not in caplog.text
    shown(Image.new("RGB", GLASS, "#101010"))
    assert "comes out blank" in caplog.text


def test_a_jpeg_counts_at_its_reduced_size(shown):
    assert shown(jpeg_that_claims(16384, 12288), suffix=".jpg").getbbox()


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (encoded(noise((200, 200)), "PNG")[:900], "is damaged"),
        (b"P4 9000 9000 ", "too large"),
        (b"P4 90000 90000 ", "too large"),
        (jpeg_that_claims(65000, 65000), "too large"),
        (jpeg_that_claims(20000, 20000, progressive=True), "progressive"),
        (b'<?xml version="1.0"?>\n<svg width="9"/>', "SVG drawing, which is not supported"),
        (b"Dear reader", "no picture"),
        (b"", "is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_or_pipe_is_refused_before_the_display_is_opened(
    file, message, command, capsys, monkeypatch, tmp_path
):
    assert command("show", file, status=2) is None
    assert message in capsys.readouterr().err
    with open(tmp_path / "picture.png") as piped:
        monkeypatch.setattr(sys, "stdin", piped)
        assert main(["show", "-"]) == 2
    assert message in capsys.readouterr().err


def test_a_pipe_that_never_ends_is_refused(monkeypatch, capsys):
    for module in picture_ends, picture_files:
        monkeypatch.setattr(module, "PIPE_BYTES", 3_000_000)
    with open("/dev/zero") as endless:
        monkeypatch.setattr(sys, "stdin", endless)
        assert main(["show", "-"]) == 2
    assert "3 MB from a pipe" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("show nowhere.png", "no file"),
        ("show .", "a folder"),
        ("splash", "a picture or --erase"),
        ("splash -d gw128x32c logo.png", "No boot picture"),
    ],
)
def test_a_mistake_gets_one_line(arguments, message, capsys):
    assert main(arguments.split()) in (1, 2)
    error = capsys.readouterr().err
    assert message in error
    assert error.count("\n") == 1


@pytest.mark.parametrize("name", ["/dev/stdin", "/dev/fd/0"])
def test_show_reads_a_pipe(name, server):
    data = encoded(noise(SMALL.size), "PNG")
    subprocess.run([*COMMAND, "show", name, *on(server)], input=data, check=True, timeout=120)
    assert_shows(server, noise(SMALL.size))


def test_show_fits_and_turns_a_photograph(shown):
    photo = Image.new("RGBA", (128, 256), CLEAR)
    photo.paste("white", (0, 0, 128, 128))
    exif = Image.Exif()
    exif[0x0112] = 6  # The top of the stored picture is on the right.
    assert shown(photo, exif=exif).getbbox() == (64, 0, 128, 64)


def film(path):
    frames = [noise(SMALL.size, seed).convert("L") for seed in range(4)]
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=20)
    return path


def test_show_plays_an_animation_to_its_last_frame(server, tmp_path):
    run("show", film(tmp_path / "film.gif"), *on(server))
    assert_shows(server, noise(SMALL.size, 3))


def test_a_loop_outlasts_an_unplugged_adapter(tmp_path):
    port, said = tmp_path / "adapter", tmp_path / "said.txt"
    arguments = "show", film(tmp_path / "film.gif"), "--loop", "-d", SMALL.name, "--serial-port"
    frames = [noise(SMALL.size, seed).tobytes() for seed in range(4)]
    process = None
    try:
        for _ in range(2):
            with PtyServer(SMALL) as server, said.open("a") as errors:
                port.symlink_to(server.port)
                process = process or subprocess.Popen(
                    [*COMMAND, *arguments, port], stderr=errors, env=ENVIRONMENT
                )
                eventually(lambda server=server: len(server.received) > 3 * len(frames[0]), 60)
                port.unlink()
            eventually(lambda: "Waiting for the display" in said.read_text())
        assert process.poll() is None
    finally:
        process.kill()
        process.wait()


def test_splash_needs_a_yes_and_then_shows_at_power_up(server, tmp_path):
    Image.new("1", (20, 10), 1).save(tmp_path / "logo.png")
    run("splash", tmp_path / "logo.png", *on(server), stdin="y\n", status=1)
    assert server.received == b""
    said = run("splash", tmp_path / "logo.png", "--yes", *on(server)).stdout
    assert "20x10 pixels" in said
    assert "Stored" not in said
    server.power_cycle()
    eventually(lambda: server.image.getbbox() == (54, 4, 74, 14))
    assert server.eeprom_writes == 1


@pytest.mark.parametrize(
    "image",
    [logo("#dc1414", "#dc1414", "black"), line_art((1024, 512), "white", "black")],
    ids=["red", "line art"],
)
def test_splash_stores_what_show_shows(image, command, shown):
    module = command("splash", image, "--yes")
    assert module.eeprom_writes == 1
    assert overlap(module.image, shown(image)) > 0.98


def test_splash_keeps_coloured_text(command):
    mask = lettering(GLASS, "Hi 12")
    assert lit(command("splash", painted(mask, "blue", "black"), "--yes").image) == lit(mask)


def test_splash_refuses_a_blank_picture_before_the_display_is_opened(command, capsys):
    assert command("splash", Image.new("RGB", GLASS), "--yes", status=2) is None
    assert "comes out blank" in capsys.readouterr().err


def test_splash_refuses_a_picture_that_shrinking_makes_blank(command, capsys):
    sparse_dots = Image.new("1", GLASS)
    places = [(x, y) for y in range(1, 63, 2) for x in range(1, 127, 2)]
    ImageDraw.Draw(sparse_dots).point(places, 1)
    assert command("splash", sparse_dots, "--yes", status=2) is None
    assert "blank once it is small enough" in capsys.readouterr().err
