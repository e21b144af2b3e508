"""The formats in which hazard programs give spectra: one file each."""
