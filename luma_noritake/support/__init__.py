"""What every layer needs: checks of arguments, the clock, lazy imports and small files."""
