"""A motion's files: which channels belong together, their names, and their content."""
