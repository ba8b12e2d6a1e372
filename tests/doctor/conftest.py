import pytest

from luma_noritake.cli import doctor
from luma_noritake.options import factory
from tests.doctor.clinic import Clinic


@pytest.fixture
def clinic(monkeypatch, tmp_path, capsys):
    """Gives a ``Clinic``, whose module is behind whichever bus the command opens."""

    def clinic(*arguments, **settings):
        made = Clinic(tmp_path / "vfd.conf", capsys, *arguments, **settings)
        monkeypatch.setattr(factory, "open_bus", made.open_bus)
        monkeypatch.setattr(doctor, "Terminal", made.owner)
        return made

    return clinic
