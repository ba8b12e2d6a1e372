"""Copies the programs in examples/ into recipes.md: python docs/copy_examples.py

The page holds them itself, so that it also reads as plain Markdown.
"""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
LANGUAGES = {".py": "python", ".sh": "sh"}


def with_examples(page):
    """Fills each passage between ``<!-- examples/NAME: ... -->`` and its end mark."""

    def filled(match):
        start, name, end = match.groups()
        path = ROOT / name
        return f"{start}\n\n```{LANGUAGES[path.suffix]}\n{path.read_text('utf-8')}```\n\n{end}"

    passage = r"(<!-- (examples/\S+):[^>]*-->).*?(<!-- end of example -->)"
    return re.sub(passage, filled, page, flags=re.S)


if __name__ == "__main__":
    recipes = ROOT / "docs" / "recipes.md"
    recipes.write_text(with_examples(recipes.read_text("utf-8")), "utf-8")
