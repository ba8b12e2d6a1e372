"""The gu family's session, with its state, its checks and its key watching."""

from luma_noritake.driver.session.gu.core import GuSession

__all__ = ["GuSession"]
