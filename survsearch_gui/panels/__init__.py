"""The parts of the case page around the chart."""
