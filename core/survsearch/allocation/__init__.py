"""From the belief and the units, by FAB, to effort by cell and period."""
