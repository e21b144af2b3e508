"""Which motions a suite has."""
