"""Draws from a start, to show its shape on the form's chart and to say how much of it is on land."""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.positions import format_position
from survsearch.sea.coast import LandTest, is_inland, nearest_water
from survsearch.sea.projection import course_and_distance
from survsearch_gui.widgets.basic import sentence

_N_DRAWS = 400  # enough to show a shape, and to give a share to within about 5 points
# An assumption: the edge of many a coastal start touches land, and a warning of that would be ignored.
_WARNED_SHARE_ON_LAND = 0.25
_NEARLY_ALL = 0.95  # more than this would be rounded to 100 %


class Scatter(NamedTuple):
    """Some places at sea where a start's drift may have begun. Each array is (places,)."""

    latitude: Floats
    longitude: Floats
    warning: str = ""


def scatter_of(start: Start, title: str) -> Scatter:
    """Draw places from a start, and keep those at sea. A warning calls the start by its `title`."""
    nowhere = np.empty(0)
    first_point = start.points[0]
    if isinstance(start, PositionStart) and nearest_water(*first_point) is None:
        return Scatter(nowhere, nowhere, f"{format_position(*first_point)} is on land. Check the position.")

    try:
        afloat = start.moved_to_water()
        drawn = afloat.sample(_N_DRAWS, np.random.default_rng(0))
    except InputError as error:
        return Scatter(nowhere, nowhere, sentence(error))
    land = LandTest(*first_point, with_lakes=is_inland(*first_point))
    is_on_land = land.on_land(drawn.latitude, drawn.longitude)

    share_on_land = float(is_on_land.mean())
    warning = ""
    if share_on_land >= _NEARLY_ALL:
        warning = f"{title} is all or nearly all on land. Check what is entered."
    elif afloat.points != start.points:
        _, moved_nm = course_and_distance(first_point, afloat.points[0])
        warning = f"{title} is just ashore. It will be moved {moved_nm:.1f} NM to the nearest water."
    elif share_on_land > _WARNED_SHARE_ON_LAND:
        warning = f"{title} is about {round(share_on_land, 1):.0%} on land. Only its part at sea is used."
    return Scatter(drawn.latitude[~is_on_land], drawn.longitude[~is_on_land], warning.replace("%", " %"))
