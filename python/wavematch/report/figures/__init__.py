"""The figures, on Matplotlib's axes."""
