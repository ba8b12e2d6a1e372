"""Gets commands to the module in time, and its replies back: pacing, replies and packets."""
