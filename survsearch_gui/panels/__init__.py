"""The parts of the editor around the chart."""
