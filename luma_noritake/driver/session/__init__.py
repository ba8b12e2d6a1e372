"""Tracks what the module should show, and restores it after a fault. Start with ``base``."""
