"""Other programs' files, read as tracks, weather or tables."""
