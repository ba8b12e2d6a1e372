"""Gets commands to the module in time and in order, and keeps the module in step with the host."""
