"""Learns the size of the drift's error from buoys.

`free_drift` finds where a buoy drifted freely, and `past_buoys` keeps those stretches for the station.
`levels` turns them, or a case's own datum buoys, into a level of error. `trial` checks that on later days.
"""
