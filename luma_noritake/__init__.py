"""Noritake Itron graphic VFD modules as drop-in luma displays."""

__version__ = "0.4.0"
