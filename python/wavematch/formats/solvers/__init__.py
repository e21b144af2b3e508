"""The formats that analysis programs read: one file each."""
