"""Builds each family's commands: their bytes and busy times. Nothing here does I/O or sleeps."""
