"""The command sets of the GU-7000 and GU-3000 series, which are mostly the same.

Each class adds commands to the one before: ``base`` (parsing), ``text``, ``core`` (the other shared
commands), and then ``gu7000``, or ``gu3900_setup`` and ``gu3900``. Heights are often counted in
bands, which are rows of 8 pixels.

The decoders follow the specifications of the GU140X32F parts and the GU-3900B. The end of a part's
number, such as 7003B, decides which commands it has. Every font, pitch (character spacing),
magnification and code page is simulated, as are images, user glyphs, windows, the memory beyond the
display's edge, the scroll action and blinking. Commands take as long as our driver allows for them,
so another driver that works on a real module may lose bytes here.

These commands are only read to their end, and noted in ``Module.undefined``: macros, the I/O ports,
general-purpose memory, memory switches, fonts in flash, the scroll of a stored image, packets and
DMA commands. A two-byte character is drawn as an empty square.

Where the specifications are silent, the simulator makes these guesses:

- 00H between commands is ignored. An unknown command is dropped up to its first unknown byte.
- Initialise (1B 40) clears the memory and turns the power on, but keeps a changed baud rate.
- Text wraps only when the next character does not fit. Positions in a user window count from the
  window's corner.
- Scrolling text, and the curtain, spring and dissolve effects, keep the module busy for their full
  time but show their last picture at once.
- The scroll action moves the memory's contents but not the cursor, and is noted as undefined.
- The status reply gives the width and the height as three ASCII digits each.
- Entering rewrite mode, in which the flash can be reprogrammed, counts in ``eeprom_writes``. A
  GU-3000 stays in that mode until its power is cut.
- The busy line rises after 20 µs. On the parallel port it takes 0.1 µs on a GU-7000, and 0.5 µs on
  a GU-3000.
- A full buffer drops the new byte, except on I2C, where the host is made to wait.
- A 3900B holds its replies while its DSR input is off, and hangs once it holds over 128 bytes.
"""
