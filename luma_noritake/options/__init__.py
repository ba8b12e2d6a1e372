"""Opens the device that the command-line options and config files describe."""
