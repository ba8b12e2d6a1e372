from pathlib import Path

import pytest

from tests.released.surface import surface


@pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("*.txt")), ids=lambda p: p.stem
)
def test_every_name_argument_and_flag_of_a_release_is_still_there(release):
    today = {name: set(words) for name, *words in map(str.split, surface())}
    lost = {
        name: set(words) - today[name] if name in today else "all of it"
        for name, *words in map(str.split, release.read_text("utf-8").splitlines())
    }
    assert {name: words for name, words in lost.items() if words} == {}
