"""The command set of each family, and the memory, fonts and EEPROM that the commands use."""
