"""Plain tables: from text or a workbook to cells, and from cells to a meaning."""
