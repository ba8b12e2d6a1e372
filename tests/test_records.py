"""The public records were released as dataclasses, and must go on behaving as such."""

import copy
import dataclasses
import inspect
import pickle

import pytest

from luma_noritake import models
from luma_noritake.driver.session.state import Counters
from luma_noritake.models import Charset, Font, Timing
from luma_noritake.native import Change, Key

FONT = Font("5x7", 5, 7, Charset.ASCII, leading=2)
FROZEN = [models.GU128X64D, FONT, Timing(byte=1), Key(0x11, "Up"), Change(3, True)]


@pytest.mark.parametrize("record", [*FROZEN, Counters(frames=2)], ids=lambda r: type(r).__name__)
def test_a_public_record_is_a_dataclass(record):
    kind = type(record)
    names = [field.name for field in dataclasses.fields(record)]
    assert dataclasses.is_dataclass(kind)
    assert names == list(inspect.signature(kind).parameters) == list(dataclasses.asdict(record))
    assert getattr(dataclasses.replace(record, **{names[0]: 99}), names[0]) == 99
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
