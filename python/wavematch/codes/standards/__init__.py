"""One file for each standard."""
