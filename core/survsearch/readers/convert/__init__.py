"""To UTC, degrees north and east, true bearings and our own units."""
