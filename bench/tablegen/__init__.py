"""Known records and targets, written in the styles that people use."""
