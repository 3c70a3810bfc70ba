"""Grounds to believe a plan: bounds, fresh paths, other inputs and other plans."""
