"""Fits a frame of text to a display with fewer rows: its lines close up, or go into pages."""
