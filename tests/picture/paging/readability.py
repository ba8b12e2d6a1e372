"""How much of a 128x64 screen tesseract reads on a smaller glass.

Run ``python -m tests.picture.paging.readability [SEED ...]``. It needs tesseract and the DejaVu
fonts. docs/performance.md has the figures.

The screens use eight fonts and seven styles, with random values. Before reading, each screen's
pages are stacked, inverted, enlarged four times and blurred. Spaces are not counted.
"""

import os
import subprocess
import sys
import tempfile
from collections import Counter
from difflib import SequenceMatcher
from itertools import groupby, product
from pathlib import Path

from PIL import Image, ImageFilter, ImageOps

from luma_noritake.device.framing import Framing
from tests.picture.paging.screens import (
    FONTS,
    SIZE,
    STYLES,
    SYSTEM_FONTS,
    holds,
    random_screen,
    written,
)

CASES = [
    (SIZE, "auto"), ((140, 32), "auto"), ((140, 16), "auto"), ((112, 16), "auto"),
    ((140, 32), "scale"), ((140, 16), "scale"),
]  # fmt: skip
_ZOOM = 4


def pages(frame, glass, fit):
    framing = Framing(glass, SIZE, "1", enlarge=False, crop=False, dither="auto", fit=fit)
    picture = framing.picture(frame, 0)
    return list(framing.pager.shown.pages.values() if framing.pager else ()) or [picture]


def lit_on_dark(picture):
    """Tesseract skips a line whose ink is the opposite of the page's, so it is inverted."""
    grey = picture.convert("L")
    shares = grey.resize((1, grey.height), Image.Resampling.BOX).tobytes()
    top = 0
    for is_lit, rows in groupby(shares, lambda share: share > 90):
        box = 0, top, grey.width, (top := top + len(list(rows)))
        if is_lit and box[3] - box[1] > 8:
            left, _, right, _ = grey.crop(box).getbbox()
            box = left, box[1], right, box[3]
            grey.paste(ImageOps.invert(grey.crop(box)), box)
    return grey


def for_tesseract(pictures):
    """The pages one below another, as smooth dark print on white."""
    width, height = pictures[0].size
    sheet = Image.new("L", (width + 8, (height + 4) * len(pictures) + 4))
    for n, picture in enumerate(pictures):
        sheet.paste(lit_on_dark(picture), (4, 4 + n * (height + 4)))
    sheet = sheet.resize((sheet.width * _ZOOM, sheet.height * _ZOOM), Image.Resampling.NEAREST)
    return ImageOps.invert(sheet.filter(ImageFilter.GaussianBlur(_ZOOM * 0.4)))


def read(sheets):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sheets.tif")
        sheets[0].save(path, save_all=True, append_images=sheets[1:])
        text = subprocess.run(
            ["tesseract", path, "-", "--psm", "6"],
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            capture_output=True, text=True, check=True, timeout=1200,
        ).stdout  # fmt: skip
    return text.split("\f")[: len(sheets)]


def compared(wanted, got):
    """The places in ``wanted`` that were read, and those where a digit was read as another."""
    right, other_digit = set(), {}
    for kind, start, end, at, to in SequenceMatcher(None, wanted, got, False).get_opcodes():
        if kind == "equal":
            right.update(range(start, end))
        elif kind == "replace" and end - start == to - at:
            for place, seen in enumerate(got[at:to], start):
                if wanted[place].isdigit() and seen.isdigit():
                    other_digit[place] = f"{wanted[place]} as {seen}"
    return right, other_digit


def is_intact(font, lines, place, shown):
    """Whether the line that has this character is on some page dot for dot."""
    line = [line for line in lines for char in line if char != " "][place]
    ways = [way for page in shown for way in (page, ImageOps.invert(page.convert("L")))]
    return any(holds(way, written(font, line)) for way in ways)


def main(*seeds):
    fonts = FONTS | SYSTEM_FONTS
    screens = [
        (name, style, *random_screen(fonts[name], style, f"{name}{seed}"))
        for name, style, seed in product(fonts, STYLES, seeds or (1, 2, 3))
    ]
    texts = ["".join("".join(lines).split()) for *_, lines in screens]
    digits = sum(char.isdigit() for text in texts for char in text)
    print(f"{len(screens)} screens, {sum(map(len, texts))} characters, {digits} digits")
    for glass, fit in CASES:
        shown = [pages(frame, glass, fit) for _, _, frame, _ in screens]
        seen = read([for_tesseract(each) for each in shown])
        right, total, confused, in_changed_lines = Counter(), Counter(), 0, []
        for (name, style, _, lines), text, got, each in zip(
            screens, texts, seen, shown, strict=True
        ):
            places, other_digits = compared(text, "".join(got.split()))
            for group in ("all", name, style):
                right[group] += len(places)
                total[group] += len(text)
            confused += len(other_digits)
            in_changed_lines += [
                f"{what} ({name}, {style})"
                for place, what in other_digits.items()
                if not is_intact(fonts[name], lines, place, each)
            ]
        print(f"\n{glass[0]}x{glass[1]}, fit={fit}: {sum(map(len, shown)) / len(shown):.1f} pages")
        for groups in ("all",), fonts, STYLES:
            print("  read:", ", ".join(f"{g} {right[g] / total[g]:.1%}" for g in groups))
        print(f"  digits read as another: {confused}; in changed lines: {len(in_changed_lines)}")
        print("   ", ", ".join(in_changed_lines[:8]))


if __name__ == "__main__":
    main(*sys.argv[1:])
