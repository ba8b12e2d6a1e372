"""The gu family: its driver and checks, its own state and features, and the watcher of its keys."""
