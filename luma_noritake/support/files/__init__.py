"""The small files that users write and keep."""
