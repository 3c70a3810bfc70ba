"""What a planner does: functions from a case to the next case."""
