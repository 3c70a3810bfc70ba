"""Positions, times, tracks, weather, drift and the coast."""
