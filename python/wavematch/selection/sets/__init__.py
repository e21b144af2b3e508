"""What makes a set of spectra good, and the search for the best. Only arrays come here."""
