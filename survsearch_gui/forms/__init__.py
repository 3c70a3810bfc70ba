"""The forms and dialogs in which a planner types."""
