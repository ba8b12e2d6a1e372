from hypothesis import given
from hypothesis import strategies as st

from luma_noritake.picture.paging.merge import shortened


@given(st.permutations(range(16)), st.integers(3, 16), st.integers(1, 2))
def test_every_row_of_a_letter_is_merged_and_none_is_dropped(columns, height, fewer):
    # Each row has a dot in a column of its own, and the columns together make one letter.
    letter = tuple(1 << column for column in columns if column < height)
    result = shortened(letter, height - fewer)
    assert len(result) == height - fewer
    places = [[y for y, merged in enumerate(result) if merged & row] for row in letter]
    assert all(len(place) == 1 for place in places)
    assert places == sorted(places)
