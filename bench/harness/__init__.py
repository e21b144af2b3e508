"""The parts of bench/run.py. Each section yields (title, rows), and a row is a dictionary."""
