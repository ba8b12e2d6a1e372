"""Keeps a module showing what it should: from a picture to paced commands, and recovery."""
