"""The gu command set. ``core`` draws, and the other files add windows and the set-up."""
