"""The paper's mathematics. Arrays in, arrays out."""
