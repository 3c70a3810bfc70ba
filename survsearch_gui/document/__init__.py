"""The open case: its history, its plan, its files and the work that runs beside the window."""
