"""The public records were released as dataclasses, and must go on behaving as such."""

import copy
import dataclasses
import inspect
import pickle

import pytest

from luma_noritake import models, records
from luma_noritake.driver.session.state import Counters
from luma_noritake.models import Charset, Font, Timing
from luma_noritake.native import Change, Key

FONT = Font("5x7", 5, 7, Charset.ASCII, leading=2)
FROZEN = [models.GU128X64D, FONT, Timing(byte=1), Key(0x11, "Up"), Change(3, True)]


@pytest.mark.parametrize("record", [*FROZEN, Counters(frames=2)], ids=lambda r: type(r).__name__)
def test_dataclasses_takes_it_for_one_of_its_own(record):
    kind = type(record)
    names = [field.name for field in dataclasses.fields(record)]
    assert dataclasses.is_dataclass(kind)
    assert names == list(inspect.signature(kind).parameters) == list(dataclasses.asdict(record))
    for replace in (dataclasses.replace, records.replace):
        changed = replace(record, **{names[0]: 99})
        assert (type(changed), getattr(changed, names[0])) == (kind, 99)
        assert changed != record == replace(record)
    assert record == pickle.loads(pickle.dumps(record)) == copy.deepcopy(record)
    assert record != dataclasses.astuple(record)


@pytest.mark.parametrize("record", FROZEN, ids=lambda r: type(r).__name__)
def test_a_frozen_one_is_hashed_by_value_and_cannot_change(record):
    assert len({record, dataclasses.replace(record)}) == 1
    name = dataclasses.fields(record)[0].name
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(record, name, 1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        delattr(record, name)


@pytest.mark.parametrize(
    ("values", "named", "complaint"),
    [
        ((1,), {}, "missing .* 'name'"),
        ((1, "a", 2), {}, "takes 3 positional"),
        ((1, "a"), {"code": 2}, "multiple values .* 'code'"),
        ((1, "a"), {"colour": 2}, "unexpected .* 'colour'"),
    ],
)
def test_wrong_arguments_are_named(values, named, complaint):
    with pytest.raises(TypeError, match=complaint):
        Key(*values, **named)


def test_it_prints_and_matches_by_its_fields():
    assert repr(Key(17, "Up")) == "Key(code=17, name='Up')"
    match Key(17, "Up"):
        case Key(code, "Up"):
            assert code == 17
        case _:
            pytest.fail("No match")


def test_a_dataclass_can_extend_one():
    @dataclasses.dataclass(frozen=True)
    class TimedKey(Key):
        seconds: float = 0

    assert dataclasses.astuple(dataclasses.replace(TimedKey(1, "a"), seconds=2)) == (1, "a", 2)
    assert list(inspect.signature(TimedKey).parameters) == ["code", "name", "seconds"]
