"""What the module should show, and how it is kept showing that. Start reading at ``base``."""
