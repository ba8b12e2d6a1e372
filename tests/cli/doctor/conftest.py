import math

import pytest

from luma_noritake.cli import doctor
from luma_noritake.driver.session.gu import watcher
from luma_noritake.driver.session.handle import Handle
from luma_noritake.options import factory
from luma_noritake.support.clock import Stopwatch
from tests.cli.doctor.rig import Rig


class AlwaysDue(Stopwatch):
    elapsed = math.inf


@pytest.fixture
def rig(monkeypatch, tmp_path, capsys):
    """Gives a ``Rig``, whose module is behind whichever bus the command opens."""

    # Keys are polled in real time even on a virtual clock, so here the polls come back to back.
    add_periodic_task = Handle.add_periodic_task
    monkeypatch.setattr(
        Handle,
        "add_periodic_task",
        lambda self, task, every=None: add_periodic_task(self, task, 1e-3),
    )
    monkeypatch.setattr(watcher, "Stopwatch", AlwaysDue)

    def rig(*arguments, **settings):
        made = Rig(tmp_path / "vfd.conf", capsys, *arguments, **settings)
        monkeypatch.setattr(factory, "open_bus", made.open_bus)
        monkeypatch.setattr(doctor, "Terminal", made.operator)
        return made

    return rig
