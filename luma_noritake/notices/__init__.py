"""Lets other processes show a picture for a while on a display that a program holds."""

from luma_noritake.notices.listener import share
from luma_noritake.notices.sender import send

__all__ = ["send", "share"]
