import pytest

from luma_noritake.support.clock import VirtualClock


@pytest.fixture
def board(monkeypatch):
    """Wires a simulated module to a fake kernel. ``kind`` is a device class."""
    from tests.interface.kernel import Board

    def board(kind, bus, virtual=True, **menu):
        return Board(monkeypatch, kind.model, bus, VirtualClock() if virtual else None, **menu)

    return board
