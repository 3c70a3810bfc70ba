"""The flags that say how an incident began: one module for each kind of start."""
