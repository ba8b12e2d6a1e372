"""The GU-7000 and GU-3000 command sets, which share most of their commands.

``core`` holds those that they share, and ``gu7000`` and ``gu3900`` add their own.
"""
