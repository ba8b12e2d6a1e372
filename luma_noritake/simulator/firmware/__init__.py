"""Each family's commands, and the memory, fonts and EEPROM that they work on."""
