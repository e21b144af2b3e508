"""Files of records and targets. One module is one format, and registry.py lists them."""
