"""What each HTML page says."""
