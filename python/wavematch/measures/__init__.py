"""What can be measured of a record."""
