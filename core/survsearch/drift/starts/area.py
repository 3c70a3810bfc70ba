"""A start somewhere in an area."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from survsearch.arrays import Floats, Points
from survsearch.drift.starts.start import Sketch, Start
from survsearch.errors import InputError

# A polygon that fills less of the box round it is taken to enclose nothing: few draws would fall in it.
_LEAST_SHARE_OF_BOX = 1e-3


class AreaStart(Start):
    """The drift began anywhere in the polygon whose corners are `points`, with no part more likely."""

    kind: Literal["area"] = "area"

    @model_validator(mode="after")
    def _require_a_polygon(self) -> Self:
        if len(self.points) < 3:
            raise ValueError("an area needs three or more positions")
        return self

    def _draw_places_nm(self, points_nm: Points, share_of_window: Floats, rng: np.random.Generator) -> Points:
        """Draw by rejection sampling: draw in the box round the polygon, and keep what falls inside it."""
        import shapely

        polygon = shapely.polygons(np.column_stack([points_nm.real, points_nm.imag]))
        west, south, east, north = polygon.bounds
        if not polygon.is_valid or polygon.area <= _LEAST_SHARE_OF_BOX * (east - west) * (north - south):
            raise InputError(
                "the start area's sides cross or enclose nothing: list its corners in order around it"
            )

        count = len(share_of_window)
        places_nm = np.empty(0, complex)
        while len(places_nm) < count:
            trials_east = rng.uniform(west, east, count)
            trials_north = rng.uniform(south, north, count)
            is_inside = shapely.contains_xy(polygon, trials_east, trials_north)
            places_nm = np.append(places_nm, trials_east[is_inside] + 1j * trials_north[is_inside])
        return places_nm[:count]

    def sketch(self) -> Sketch:
        """Return the polygon, with its first corner again to close the line."""
        return Sketch(outlines=[(*self.points, self.points[0])], crosses=self.points)

    def place_in_words(self) -> str:
        return f"area {self._points_in_words()}"
