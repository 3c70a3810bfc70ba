"""The airspace that a sortie takes up: its area, and the room for its turns beyond that."""

import numpy as np

from survsearch.arrays import Floats, Points
from survsearch.case.units import Craft
from survsearch.search.detection import Route
from survsearch.search.reversals import are_reversals
from survsearch.sorties.geometry import Outline, corners_of
from survsearch.sorties.turns import turn_diameter_nm, turning_room_nm


def airspace_round_nm(craft: Craft, area: Outline, route: Route) -> Points:
    """Return the corners, (4,), of an aircraft's area with the room for the turns of its route."""
    legs_nm = np.diff(route.points_nm)
    gaps_nm = np.abs(legs_nm[are_reversals(legs_nm)])
    if len(gaps_nm):
        # Its legs lie along the area, and it turns beyond their ends.
        return sweep_airspace_nm(
            craft, area.centre_nm, area.heading, area.along_nm, area.across_nm, gaps_nm.min()
        )

    # Any other pattern may turn on any side. A lone leg has no turn.
    both_sides_nm = turn_diameter_nm(craft) if len(legs_nm) > 1 else 0
    return corners_of(
        area.centre_nm, area.heading, area.along_nm + both_sides_nm, area.across_nm + both_sides_nm
    )


def sweep_airspace_nm(
    craft: Craft,
    centre_nm: complex | Points,
    heading: complex | Points,
    along_nm: float | Floats,
    across_nm: float | Floats,
    gap_nm: float | Floats,
) -> Points:
    """Return the corners of one sweep's airspace, (4,), or of each of some, (n, 4). A vessel's is its area.

    `gap_nm` is the distance from one leg to the next that is flown.
    """
    if not craft.is_aircraft:
        return corners_of(centre_nm, heading, along_nm, across_nm)
    # A half circle stays between its two legs, but a loop also swings out to each side of them.
    swing_nm = np.maximum(turn_diameter_nm(craft) - gap_nm, 0)
    return corners_of(centre_nm, heading, along_nm + 2 * turning_room_nm(craft, gap_nm), across_nm + swing_nm)
