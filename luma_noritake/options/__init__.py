"""From command-line options and config files to a device."""
