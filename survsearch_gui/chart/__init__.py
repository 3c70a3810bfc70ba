"""The live view of the grid or chart, and the tools that edit it."""
