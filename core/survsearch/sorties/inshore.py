"""Routes where there is land: legs are cut into their pieces over water, and the pieces are joined again.

To visit the pieces by the shortest way is a travelling salesman's problem. This uses the nearest neighbour
heuristic: from the end of each piece, go to the nearest end of another. Two changes suit it to a search.
A piece that comes later in the pattern counts as further away, so that the route keeps the pattern's order
where it can. So does a piece that is behind land. The heuristic is quick, and when time runs out it has
left only the far pieces. The route need not be the shortest, since it is timed and scored as it is.

A vessel's sheet has only the water that is beyond its stand-off. A crew can be given only so many waypoints,
so where land breaks the legs into more pieces than that, the shortest are left out.

All the numbers here are assumptions.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.case.units import Craft
from survsearch.sea.waterways import CoastSheet, length_nm
from survsearch.sorties.geometry import Outline, polygons_of

# Choosing the water. More paths would choose more surely, and take longer.
_MOST_PATHS = 150
_MOST_VOTING_PATHS = 30
_SMALLEST_OWN_WATER_NM2 = 1  # a smaller one is taken to be a harbour, which opens on the sea
_SMALLEST_ENCLOSED_WATER_FOR_SHIP_NM2 = 25  # a smaller one is a pool among islands, and no place for a ship

# Cutting the legs.
SHORTEST_PIECE_NM = 0.15  # no unit goes to a shorter piece of a leg
# A leg is tested for land at points this far apart.
_VESSEL_STEP_NM = 0.05
_AIRCRAFT_STEP_NM = 0.1
# An aircraft flies on over this much land, rather than turn. A fixed wing only ever shortens a leg's ends.
_OVERFLOWN_MIN = {"helicopter": 1, "fixed-wing": 1000}

# Joining the pieces.
MOST_POINTS = 60  # a route has no more turning points than this
_MOST_PIECES = 27  # this leaves a few points for the ways round land
_ENDS_LOOKED_AT = 5  # only the nearest few are tested for land in the way, which is slow
_BEHIND_LAND_FACTOR = 3  # an end that is behind land counts as this many times as far,
_LEAST_WAY_NM = 0.1  # once this is added to its distance, so that the factor tells even on a very near end
_OUT_OF_TURN_PENALTY_NM = 1e4  # further than any two pieces lie apart
# A vessel goes round land to a piece if the way is no longer than the sum of these three.
_DETOUR_ALLOWED_NM = 1
_DETOUR_IN_DISTANCES = 2  # times the straight line to the piece
_DETOUR_IN_PIECES = 2  # times the piece's length
# For a unit that is not a vessel, a line is clear enough if few of some points along it are on land.
_SIGHT_LINE_POINTS = 9
_MOST_SIGHT_LINE_POINTS_ON_LAND = 2

_MOST_PASSES = 4


class Pieces(NamedTuple):
    """The parts of some legs that can be searched."""

    ends_nm: list[Points]  # the start and the end of each piece, (2,)
    leg_numbers: Ints  # (pieces,): the leg that each is a part of


class Tour(NamedTuple):
    """Pieces that have been joined into one route."""

    points_nm: Points
    pieces_nm: list[Points]  # those that it takes in, in the order and the direction that it takes them


class Passes(NamedTuple):
    """A route that is gone over several times."""

    points_nm: Points
    n_passes: int


class _Steps(NamedTuple):
    """Points at even steps along some legs, leg after leg. Each field is (points,)."""

    points_nm: Points
    leg_numbers: Ints
    share_of_leg: Floats  # from 0 at a leg's start to 1 at its end


class Inshore:
    """One unit in one outline that has land in or near it."""

    def __init__(
        self, sheet: CoastSheet, craft: Craft, outline: Outline, paths_nm: Points, from_nm: complex | None
    ) -> None:
        """Take the paths' places at the middle of the sortie, and where the unit comes from, if known."""
        self.sheet = sheet
        self._craft = craft

        # The paths that the search is for. If the outline holds none, its centre stands in for them.
        self.paths_nm = paths_nm[outline.holds(paths_nm)][:_MOST_PATHS]
        if not len(self.paths_nm):
            self.paths_nm = np.array([outline.centre_nm])

        # Which of the sheet's separate waters a vessel keeps to. It means nothing for other units.
        self.water = self._choose_water(outline, from_nm) if craft.is_vessel else 0

    @property
    def has_room(self) -> bool:
        """Return whether the unit can work in its water. A ship cannot in a small one that land encloses."""
        if not self._craft.is_vessel or self._craft.platform == "small-boat":
            return True
        is_small = self.sheet.waters[self.water].area < _SMALLEST_ENCLOSED_WATER_FOR_SHIP_NM2
        return not (is_small and self.sheet.is_shut_in(self.water))

    def _choose_water(self, outline: Outline, from_nm: complex | None) -> int:
        """Return the water that holds most of the paths, or the vessel's own if it is shut out of that."""
        import shapely

        sheet = self.sheet
        votes = np.bincount(sheet.water_of(self.paths_nm[:_MOST_VOTING_PATHS]), minlength=len(sheet.waters))

        # A path inside the stand-off may be nearest to a water that the outline does not reach.
        is_in_outline = shapely.intersects(sheet.waters, polygons_of(outline.corners_nm))
        likeliest = int(np.where(is_in_outline, votes, -1).argmax())
        if from_nm is None or not sheet.holds(from_nm):
            return likeliest

        # Two waters that both reach the sheet's edge are taken to meet beyond it.
        own = int(sheet.water_of(np.array([from_nm]))[0])
        is_cut_off = sheet.is_shut_in(own) or sheet.is_shut_in(likeliest)
        if not is_cut_off or sheet.waters[own].area <= _SMALLEST_OWN_WATER_NM2:
            return likeliest
        return own if is_in_outline[own] else likeliest

    def pieces_over_water(self, legs_nm: Points, shortest_nm: float) -> Pieces:
        """Cut legs, given by their ends as (legs, 2), into the pieces that the unit can search.

        A piece that is shorter than `shortest_nm` is left out, unless it is at least half of its leg.
        """
        craft = self._craft
        step_nm = _VESSEL_STEP_NM if craft.is_vessel else _AIRCRAFT_STEP_NM
        leg_lengths_nm = np.abs(legs_nm[:, 1] - legs_nm[:, 0])
        steps = _steps_along(legs_nm, np.ceil(leg_lengths_nm / step_nm).astype(int))
        wet = np.flatnonzero(self._is_over_water(steps.points_nm))
        if not len(wet):
            return Pieces([], wet)

        # A piece ends with its leg, or at more land than the unit would cross.
        steps_overflown = _OVERFLOWN_MIN.get(craft.platform, 0) * craft.speed_kn / 60 / step_nm
        meets_land = np.diff(wet) > 1 + steps_overflown
        ends_its_leg = np.diff(steps.leg_numbers[wet]) != 0
        breaks = np.flatnonzero(meets_land | ends_its_leg)
        first = wet[np.append(0, breaks + 1)]
        last = wet[np.append(breaks, -1)]

        leg_numbers = steps.leg_numbers[first]
        is_kept = (last - first) * step_nm >= np.minimum(shortest_nm, leg_lengths_nm[leg_numbers] / 2)
        ends_nm = steps.points_nm[np.column_stack([first, last])]
        return Pieces(list(ends_nm[is_kept]), leg_numbers[is_kept])

    def _is_over_water(self, points_nm: Points) -> Bools:
        """Return which points are in a vessel's own water or, for any other unit, not on land."""
        import shapely

        if self._craft.is_vessel:
            return shapely.contains_xy(self.sheet.waters[self.water], points_nm.real, points_nm.imag)
        return ~self.sheet.on_land(points_nm)

    def join_in_order(self, pieces_nm: list[Points], track_nm: float) -> Tour:
        """Join pieces in their given order and direction, until the track is used up."""
        penalties_nm = _OUT_OF_TURN_PENALTY_NM * np.arange(2 * len(pieces_nm))
        penalties_nm[1::2] = np.inf  # no piece is entered at its end
        return self._join(pieces_nm, penalties_nm, track_nm)

    def join_nearest_first(self, pieces_nm: list[Points], penalties_nm: Floats, track_nm: float) -> Tour:
        """Join pieces in either direction, nearest first, until the track is used up.

        Each piece's penalty, (pieces,), is added to its distance.
        """
        longest_first = np.argsort([-round(length_nm(piece_nm), 1) for piece_nm in pieces_nm], kind="stable")
        kept = np.sort(longest_first[:_MOST_PIECES])
        return self._join([pieces_nm[number] for number in kept], penalties_nm[kept].repeat(2), track_nm)

    def _join(self, pieces_nm: list[Points], penalties_nm: Floats, track_nm: float) -> Tour:
        """Start with the first piece, and go each time to the nearest end of another.

        The penalties, (2·pieces,), are for entering each piece at its start and at its end. They are used up:
        a piece's become infinite once it has been dealt with.
        """
        if not pieces_nm:
            return Tour(np.empty(0, complex), [])
        ends_nm = np.array([piece_nm[[0, -1]] for piece_nm in pieces_nm]).ravel()

        first_nm = pieces_nm[0]
        penalties_nm[:2] = np.inf
        taken_nm = [first_nm]
        parts_nm = [first_nm]  # the pieces taken, with the turning points of the ways between them
        run_nm = length_nm(first_nm)
        n_points = len(first_nm)

        while run_nm < track_nm and n_points < MOST_POINTS and np.isfinite(penalties_nm).any():
            here_nm = complex(taken_nm[-1][-1])
            end, is_in_sight = self._nearest_end(here_nm, ends_nm, penalties_nm)
            number, is_backward = divmod(end, 2)
            penalties_nm[2 * number : 2 * number + 2] = np.inf
            piece_nm = pieces_nm[number][::-1] if is_backward else pieces_nm[number]

            way_nm = self._way_to(here_nm, piece_nm, is_in_sight)
            if way_nm is None:
                continue
            via_nm = way_nm[1:-1]
            if n_points + len(via_nm) + len(piece_nm) > MOST_POINTS:
                break
            taken_nm.append(piece_nm)
            parts_nm += [via_nm, piece_nm]
            run_nm += length_nm(way_nm)
            run_nm += length_nm(piece_nm)
            n_points += len(way_nm) - 2 + len(piece_nm)
        return Tour(np.concatenate(parts_nm), taken_nm)

    def _nearest_end(self, here_nm: complex, ends_nm: Points, penalties_nm: Floats) -> tuple[int, bool]:
        """Return the number of the end to go to next, and whether the unit can go straight there."""
        distances_nm = np.abs(ends_nm - here_nm)
        near = np.argsort(distances_nm + penalties_nm)[:_ENDS_LOOKED_AT]
        is_in_sight = self._is_in_sight(here_nm, ends_nm[near])

        ways_nm = (distances_nm[near] + _LEAST_WAY_NM) * np.where(is_in_sight, 1, _BEHIND_LAND_FACTOR)
        best = (ways_nm + penalties_nm[near]).argmin()
        return int(near[best]), bool(is_in_sight[best])

    def _is_in_sight(self, here_nm: complex, ends_nm: Points) -> Bools:
        """Return which ends a vessel can go straight to, or another unit can reach mostly over water."""
        if self._craft.is_vessel:
            return self.sheet.is_clear(here_nm, ends_nm)
        sight_lines_nm = np.linspace(here_nm, ends_nm, _SIGHT_LINE_POINTS)
        return self.sheet.on_land(sight_lines_nm).sum(axis=0) <= _MOST_SIGHT_LINE_POINTS_ON_LAND

    def _way_to(self, here_nm: complex, piece_nm: Points, is_in_sight: bool) -> Points | None:
        """Return the way to the start of a piece, or None if the piece is not worth the way round land."""
        if is_in_sight or not self._craft.is_vessel:
            return np.array([here_nm, piece_nm[0]])

        way_nm = self.sheet.way(self.water, here_nm, complex(piece_nm[0]))
        longest_nm = (
            _DETOUR_ALLOWED_NM
            + _DETOUR_IN_DISTANCES * abs(way_nm[-1] - here_nm)
            + _DETOUR_IN_PIECES * length_nm(piece_nm)
        )
        if length_nm(way_nm) > longest_nm:
            return None
        return way_nm


def _steps_along(legs_nm: Points, n_steps: Ints) -> _Steps:
    """Divide each leg, given by its ends as (legs, 2), into its count of equal steps, (legs,)."""
    n_points = n_steps + 1
    leg_numbers = np.arange(len(legs_nm)).repeat(n_points)
    first_of_leg = n_points.cumsum() - n_points
    step_numbers = np.arange(len(leg_numbers)) - first_of_leg[leg_numbers]
    share_of_leg = step_numbers / np.maximum(n_steps, 1)[leg_numbers]

    starts_nm = legs_nm[leg_numbers, 0]
    ends_nm = legs_nm[leg_numbers, 1]
    return _Steps(starts_nm + share_of_leg * (ends_nm - starts_nm), leg_numbers, share_of_leg)


def to_and_fro(
    points_nm: Points, track_nm: float, most_points: int = MOST_POINTS, most_passes: int = _MOST_PASSES
) -> Passes:
    """Go back over a route, and forward again, while there is time. Small waters are soon searched."""
    if len(points_nm) < 2:
        return Passes(points_nm, 1)

    # A last pass is begun if there is time for half of it. The floor only guards the division.
    most_in_time = track_nm / max(length_nm(points_nm), 0.01) + 0.5
    most_by_points = (most_points - 1) / (len(points_nm) - 1)
    n_passes = max(int(min(most_in_time, most_by_points, most_passes)), 1)

    parts_nm = [points_nm]
    pass_nm = points_nm
    for _ in range(n_passes - 1):
        pass_nm = pass_nm[::-1]
        parts_nm.append(pass_nm[1:])  # it starts where the last one ended
    return Passes(np.concatenate(parts_nm), n_passes)
