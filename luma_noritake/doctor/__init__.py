"""The work behind ``luma-noritake doctor``: the test card, and the trial of every assumption."""
