"""Noritake Itron K6xx graphic VFD modules as drop-in luma displays."""

__version__ = "0.1.0"
