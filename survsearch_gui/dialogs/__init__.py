"""The dialogs in which a planner types."""
