"""The gu family's session, with its state, its checksum and its key watching."""

from luma_noritake.session.gu.core import GuSession

__all__ = ["GuSession"]
