"""Where the survivor may be, what a unit can see, and what flying some routes is worth."""
