"""The formats in which agencies publish records: one file each."""
