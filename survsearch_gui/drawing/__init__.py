"""What the chart and the PDF both draw."""
