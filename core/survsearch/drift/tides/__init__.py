"""Tidal streams that differ from place to place: a chart's diamonds, and NOAA's current stations."""
