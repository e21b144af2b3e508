"""Adjusting records to a target."""
