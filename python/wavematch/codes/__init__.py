"""Design spectra and acceptance rules: one file for each standard, listed in `registry`."""
