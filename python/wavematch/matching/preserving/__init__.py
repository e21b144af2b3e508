"""The default method, which fits the spectrum while the record stays near its seed."""
