"""Where records come from: a folder with its cached spectra, or a flatfile."""
