"""Commands as bytes with their busy times. Nothing here does I/O or sleeps."""
