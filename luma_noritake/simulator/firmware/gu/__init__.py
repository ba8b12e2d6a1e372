"""The command set of the gu family, which is the K6xx modules that end in A4 or A8.

Where the datasheets are silent, the simulator makes the guesses below. "Undefined" means that the
simulator adds a note to ``Module.undefined`` when the host does that, or relies on it.

- The busy line (MB) rises 10 µs after a byte. /IRQ pulses once, 15 ms after a key or an input
  changes.
- Drawing that overhangs the display is clipped, as owners' programs expect, and noted as undefined.
- In the mini font, the codes 22H, 24H, 26H, 27H and 5CH draw l, b, s, g and £, as they do on the
  GU144x40D.
- The Cyrillic fonts hold 80H to FFH. Lower codes are blank, and noted as undefined.
- A character is drawn at the cursor, which then moves as the write mode says. The cursor is
  undefined after a vertical step, or a step backwards in a proportional font.
- A macro's bytes take their usual time, and are not added to the checksum. Storing a macro again
  frees its old space.
- With the EEPROM locked, the port and key-scan commands take effect but are not stored.
- Reset (19H) homes the cursor and ends windows and effects, but does not run the start-up macro,
  number 0. The hex prefix (60H) is then undefined until hex mode is switched on or off.
- The self test's last screen stays, and the byte that ends the test is run as a command.
- Each level of a fade lasts 30, 60, 120 or 240 ms.
- Scrolling text hides the picture beneath it until window 1 is removed by the kill command. One
  pass is as long as the text, plus the window's length if the scroll is padded.
"""
