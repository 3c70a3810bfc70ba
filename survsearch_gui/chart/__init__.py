"""The grid and the chart: what is drawn on them, and the tools that edit them."""
