"""The forms that ask how an incident began: one for each kind of start."""
