"""The scenario, and the way from it to a plan and to orders."""
