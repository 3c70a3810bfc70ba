"""A case as tables of text, for the window's tables, the clipboard and CSV files."""
