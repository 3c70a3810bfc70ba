"""Positions, times, numbers and text as people write them."""
