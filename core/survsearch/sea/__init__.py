"""The globe: projection, coast, daylight and tracks over it."""
