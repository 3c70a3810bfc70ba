"""A scenario as tables of text, for the editor's tables, the clipboard and CSV files."""
