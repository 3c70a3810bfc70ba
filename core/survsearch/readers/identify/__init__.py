"""What each column or variable is, by the vocabulary."""
