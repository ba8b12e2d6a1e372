"""Bitmaps, boxes, and any image to one bit a pixel."""
