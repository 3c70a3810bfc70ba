"""The planner's own raster charts: finding them, placing them on the globe, and drawing them in a view."""
