"""What the module should show, the thread that owns it, verification and recovery."""
