"""Notices: pictures that other processes show briefly on a display that a program is using."""

from luma_noritake.notices.listener import share
from luma_noritake.notices.sender import send

__all__ = ["send", "share"]
