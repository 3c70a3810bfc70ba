"""Tracks, from each format that holds them."""
