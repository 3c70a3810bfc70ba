"""A plan in words, tables and files. The screen, the message and the PDF share them."""
