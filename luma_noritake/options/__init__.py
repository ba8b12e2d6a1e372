"""Turns command-line options and config files into an open device."""
