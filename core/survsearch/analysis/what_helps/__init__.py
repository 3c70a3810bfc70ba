"""What would help most: the gain from more units, an earlier start or a datum buoy. See `ranking`."""
