from hypothesis import given
from hypothesis import strategies as st

from luma_noritake.lcdproc.cells import cells_of
from tests.lcdproc.rig import decoded, frame, frame_bytes

SIZE = 4, 2
GREETING = b"\xfeX\xfeC\xfeR\xfeT\xfe\x99\xff\xfe7\xfe6\xfe5"


def test_frames_keep_the_text_that_has_not_changed():
    stream = GREETING + frame_bytes("abcd", "efgh") + frame_bytes() + b"\xfeG\x02\x02X"
    assert [each.codes for each in decoded(SIZE, stream)[-2:]] == [b"abcdefgh", b"abcdeXgh"]


def test_the_size_of_the_pieces_does_not_matter():
    stream = GREETING + 2 * frame_bytes("a\1", brightness=0xFE, glyphs={1: range(8)}, cursor=(2, 2))
    frames = decoded(SIZE, *(bytes([byte]) for byte in stream))
    assert frames[-1] == decoded(SIZE, stream)[-1]
    assert (frames[-1].brightness, frames[-1].cursor) == (0xFE, 5)
    assert frames[-1].glyphs[1] == bytes(range(8))


def test_the_cursor_stays_while_text_moves_on():
    assert frame(SIZE, "abcd", "efgh", cursor=(3, 1)).cursor == 2
    assert frame(SIZE, "abcd", cursor=(0, 1)).cursor is None
    assert decoded(SIZE, frame_bytes(cursor=(3, 1)), frame_bytes())[-1].cursor is None


def test_the_heartbeat_leaves_glyph_zero_alone():
    last = frame(SIZE, glyphs={0: [1] * 8}, heartbeat=[2] * 8)
    assert (last.glyphs[0], last.heartbeat) == (bytes([1] * 8), bytes([2] * 8))


def test_a_new_lcdd_is_understood_after_a_command_cut_short():
    last = decoded(SIZE, frame_bytes("abcd"), b"\xfeN\x01\x1f", GREETING, frame_bytes("x"))[-1]
    assert last.codes == b"x       "


@given(st.lists(st.binary(max_size=12) | st.sampled_from([b"\xfeG", b"\xfeN", b"\xfeJ", b"\xfeX"])))
def test_garbage_never_changes_the_grid(pieces):
    for each in decoded(SIZE, *pieces):
        assert len(cells_of(each, 4)) == 8
