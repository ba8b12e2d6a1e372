"""Reads and writes users' small text files, such as config files and keymaps."""
