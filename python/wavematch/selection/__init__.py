"""Choosing records from a library, and the conditional spectra that they are chosen for."""
