"""Files that others wrote, read in four stages: decode, identify, convert, check."""
