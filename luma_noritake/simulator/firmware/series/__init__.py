"""The command sets of "the two series", GU-7000 and GU-3000, which are mostly the same.

Each class adds commands to the one before: ``base`` (parsing), ``text``, ``core`` (the other shared
commands), and then ``gu7000``, or ``gu3900_setup`` and ``gu3900``. Heights are often counted in
bands, which are rows of 8 pixels.
"""
