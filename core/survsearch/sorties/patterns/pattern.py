"""The record that describes a search pattern, and what its functions are given.

A pattern answers three questions, and each has a record of what it needs to know:

- When does it apply? From a `Situation`, it proposes outlines.
- What is its route? For a `Task`, it lays out `Legs`.
- What is the crew told? From what is `Ordered`, it words its own terms of the order.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Literal

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Points
from survsearch.case.searches import Pattern as PatternKey
from survsearch.case.units import Craft
from survsearch.errors import InputError
from survsearch.notation.positions import format_bearing
from survsearch.sea.projection import Projection
from survsearch.sea.waterways import Coast, length_nm
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.search.water import Stream
from survsearch.sorties.geometry import Allows, Outline
from survsearch.sorties.inshore import SHORTEST_PIECE_NM, Inshore
from survsearch.sorties.spacing import track_length_nm
from survsearch.sorties.steering import Steering

# An assumption: no crew is given more legs than this in one area.
MOST_LEGS = 200

# A pattern is chosen if it earns a certain share of what the best sweep would. The shares are assumptions,
# which trade some of the reward for a search that crews expect (docs/method.md, "Orders").
USUAL_SHARE_NEEDED = 0.97
FIRST_OF_ITS_KIND_SHARE_NEEDED = 0.75

# Limits are eased by this share, so that rounding error does not rule out a pattern that just fits them.
_EASING = 1e-9


class Unroutable(InputError):
    """A sortie cannot search that area. The message says why, and what would help."""


@dataclass(frozen=True, eq=False)
class Situation:
    """What is known when an area is wanted for a sortie."""

    sortie: Sortie
    # Points of the cloud. Each has its place at the middle of the sortie, its travel during the sortie, and
    # what its find would be worth beside the other sorties.
    estimate: SweepEstimate
    track_nm: float  # that there is time for, once the transits are paid for
    allows: Allows
    coast: Coast
    voyage_nm: Points | None  # the missing craft's route, if the drift began somewhere along one
    incident_time: datetime
    is_opener: bool  # whether this is the case's first sortie, and may take the datum for itself
    keys_in_use: Collection[PatternKey]  # the patterns that the other sorties have

    @property
    def craft(self) -> Craft:
        return self.sortie.unit.craft

    @cached_property
    def datum_nm(self) -> complex:
        """Return the centre of the cloud at the middle of the sortie, weighted by what a find is worth."""
        centre_nm, _, _ = self.estimate.spread()
        return centre_nm

    @cached_property
    def drift_nm(self) -> complex:
        """Return how far, and which way, the datum moves during the sortie."""
        return complex(self.estimate.worth @ self.estimate.travel_nm) / self.estimate.whole_worth


@dataclass(frozen=True, eq=False)
class Task:
    """A unit that is to lay out a pattern in an outline."""

    sortie: Sortie
    outline: Outline
    track_nm: float  # that there is time for
    voyage_nm: Points | None = None  # the missing craft's route, if the drift began somewhere along one
    late_s: float = 0.0  # how long after the sortie's start the route begins

    @classmethod
    def for_whole_sortie(cls, sortie: Sortie, outline: Outline) -> "Task":
        """Return the task of a unit that loses no time to transits."""
        return cls(sortie, outline, track_length_nm(sortie))

    @property
    def craft(self) -> Craft:
        return self.sortie.unit.craft

    @cached_property
    def stream(self) -> Stream:
        """Return the set and drift at the outline's centre, from the moment when the route begins."""
        start_s, end_s = self.sortie.span_s
        return self.sortie.water.stream(self.outline.centre_nm, start_s + self.late_s, end_s - start_s)

    @property
    def eased_track_nm(self) -> float:
        """Return the track length with room for rounding error, to test whether a pattern fits in it."""
        return self.track_nm * (1 + _EASING)


def eased_spacing_nm(closest_nm: float) -> float:
    """Return a closest spacing with room for rounding error, to test whether a pattern keeps to it."""
    return closest_nm * (1 - _EASING)


@dataclass(frozen=True, eq=False)
class FromMarker:
    """How legs are steered by heading and time from a drifting marker."""

    elapsed_s: Floats  # (turning points,), since the marker was dropped
    marker_nm: Points  # (turning points,): where it is expected to be at those times
    speed_kn: float  # through the water
    terms: dict[str, str]  # the few numbers that the legs were drawn from, by their labels in an order


@dataclass(frozen=True, eq=False)
class Legs:
    """A whole pattern as it lies on the chart, before it is timed and cut to the time that there is."""

    points_nm: Points  # (turning points,)
    spacing_nm: float
    is_inshore: bool = False  # whether land has changed the pattern
    stretches_nm: Sequence[Points] = ()  # the stretches of shore that it follows, if it follows any
    n_passes: int = 1  # how often small waters are gone over, to and fro
    from_marker: FromMarker | None = None  # with one, `points_nm` is what is expected over the ground
    steering: Steering | None = None  # of legs that are drawn from their printed numbers, in open water


@dataclass(frozen=True, eq=False)
class Ordered:
    """A pattern as a crew is to fly it, with the wording of the terms that several patterns have."""

    outline: Outline
    legs: Legs
    route_nm: Points  # the legs' turning points, as far as there is time for
    projection: Projection

    def bearing_deg(self, turn: complex) -> float:
        """Return the true bearing of the outline's heading, once that is multiplied by `turn`."""
        return self.outline.bearing_deg(self.outline.heading * turn, self.projection)

    def axis_text(self, turn: complex = 1) -> str:
        """Word the direction of a line, from 000 to 179: the outline's heading, multiplied by `turn`."""
        return format_bearing(round(self.bearing_deg(turn)) % 180)

    def spacing_text(self) -> str:
        return f"{round(self.legs.spacing_nm, 2):.2f} NM"

    def legs_text(self, n_legs: int) -> str:
        return f"{n_legs}, {length_nm(self.route_nm):.1f} NM in all"

    def first_turn_text(self) -> str:
        """Word the side of the first turn, or give nothing where land has made the turns irregular."""
        if self.legs.is_inshore:
            return ""
        return "right" if self.outline.creeps_right else "left"


def _stop_short_of_land(task: Task, legs: Legs, inshore: Inshore) -> Legs:
    """Leave out the parts of the legs that are over land, and join the rest in their order."""
    ends_nm = np.column_stack([legs.points_nm[:-1], legs.points_nm[1:]])
    pieces = inshore.pieces_over_water(ends_nm, SHORTEST_PIECE_NM)
    tour = inshore.join_in_order(pieces.ends_nm, task.track_nm)
    return replace(legs, points_nm=tour.points_nm, steering=None)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Pattern:
    """All that is particular to one search pattern."""

    key: PatternKey  # under which a case saves it

    # When it applies.
    # The outlines in which it is worth trying, or none. Each is routed and scored beside the best sweep.
    propose: Callable[[Situation], Iterable[Outline]]
    # It is chosen if it earns this share of what that sweep would.
    share_needed: Callable[[Situation], float]
    # Whether the first unit keeps it once it is chosen, so that the other sorties are arranged around it.
    holds_the_datum: bool = False

    # Its route. Either function may raise `Unroutable`.
    # The legs, as if there were no land.
    in_open_water: Callable[[Task], Legs]
    # The legs, where those for open water meet land, or always if the pattern needs land.
    near_land: Callable[[Task, Legs, Inshore], Legs] = _stop_short_of_land
    needs_land: bool = False
    # Whether the route is fixed to the ground, or is steered from a marker and so drifts with the water.
    # Legs that follow the water have `from_marker`.
    follows: Literal["ground", "water"]
    # Whether it covers its outline evenly. If not, it follows a line, and has no coverage.
    fills_its_area: bool
    needs_a_square: bool = False

    # Its words.
    # Its own terms of an order, by their labels. They replace or add to the terms that every order has.
    terms: Callable[[Ordered], dict[str, str]]
    # The letters by which crews know it, where those depend on the outline. Otherwise they are its key.
    code_by_outline: Callable[[Outline], str] | None = None
    # The reason to give when nothing is left of its legs near land.
    why_no_legs: str = "it is on land, or its water is too narrow for the unit to keep clear of the coast"

    def code_in(self, outline: Outline) -> str:
        """Return the letters by which crews know the pattern in this outline."""
        if self.code_by_outline:
            return self.code_by_outline(outline)
        return self.key

    def __repr__(self) -> str:
        return f"Pattern({self.key!r})"
