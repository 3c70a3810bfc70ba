"""Choose one sortie's area, while all the other sorties stay as they are.

The area search finds a sweep, and the other patterns propose their areas. Each is routed, and the one whose
route adds most to the reward G is chosen, with some favour for few legs and for the standard patterns. The
first unit on scene takes a short pattern at the datum whenever one is proposed, as doctrine has it. In the
dark it takes a track line in the same way.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from survsearch.allocation.departures.worth_of_hours import EffortMap
from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools, Points
from survsearch.search.score import Margin
from survsearch.sorties.area_search import AreaSearch, BestSweep
from survsearch.sorties.cuts import end_of_search
from survsearch.sorties.geometry import TO_THE_LEFT, Allows
from survsearch.sorties.patterns import SWEEP, pattern_followed, patterns_for
from survsearch.sorties.patterns.pattern import Situation, Unroutable
from survsearch.sorties.patterns.track_line import TRACK_LINES
from survsearch.sorties.placement import Placement
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.router import Router
from survsearch.sorties.sweep_gain import LOSS_PER_LEG
from survsearch.sorties.transits import Stops

# A sweep fills its time if it leaves less than this spare, about two minutes: an assumption.
_MOST_SPARE_H = 0.03
# A sweep that is sized again leaves a minute spare, since its transits will change a little with its ends.
_KEPT_SPARE_H = 1 / 60
# A search from the datum that is longer than this must earn its share of a sweep's gain. An assumption.
_LONGEST_SHORT_OPENING_S = 45 * 60
# A pattern from a marker may lose this much of its end to the rounding of times. An assumption.
_MOST_LEFT_UNDONE_S = 5 * 60
# An assumption, which trades the time that planning takes against a unit that is left idle.
_MOST_TRIES_ELSEWHERE = 2


class Choice(NamedTuple):
    """A sortie's best placement, and what it would add to G."""

    placement: Placement
    gain: float


class _Option(NamedTuple):
    """A placement that a sortie could be given."""

    placement: Placement
    share_needed: float  # it is preferred to a sweep if it earns this share of what the sweep would


class Options:
    """The placements that are being gathered for one sortie to choose from."""

    def __init__(self, sortie: Sortie, stops: Stops, allows: Allows, router: Router) -> None:
        self.sortie = sortie
        self.allows = allows
        self.routed: list[_Option] = []
        self.last_refusal = ""  # why the router turned an area down, if it did
        self._stops = stops
        self._router = router

    def offer(self, rectangle: Rectangle, share_needed: float = 1.0) -> Placement | None:
        """Route an area and keep it as an option. Return None if it is forbidden or cannot be routed."""
        [is_allowed] = self.allows(rectangle.corners_nm[None])
        if not is_allowed:
            return None
        try:
            # The router remembers its routes, and will be asked again for the snapped rectangle.
            placement = self._router.place(self.sortie, rectangle.snapped(), self._stops)
        except Unroutable as error:
            self.last_refusal = str(error)
            return None

        if _is_broken_off(placement):
            return None

        # The area search has left room for a sweep's turns. Another pattern's are known only from its route.
        if self.sortie.unit.craft.is_aircraft and rectangle.pattern is not SWEEP:
            [has_room] = self.allows(placement.airspace_nm[None])
            if not has_room:
                return None
        self.routed.append(_Option(placement, share_needed))
        return placement

    def offer_proposals(self, situation: Situation) -> None:
        """Offer every area that a pattern proposes."""
        for pattern in patterns_for(situation.craft):
            for outline in pattern.propose(situation):
                self.offer(Rectangle.of_outline(outline, pattern), pattern.share_needed(situation))

    def keep_openings(self) -> bool:
        """Keep only the patterns with which doctrine opens a search. Return whether there are any."""
        openings = [option for option in self.routed if _is_an_opening(option.placement)]
        if openings:
            self.routed = openings
        return bool(openings)

    def offer_sweeps(self, search: AreaSearch, earlier: Placement | None, effort: EffortMap | None) -> None:
        """Offer the area search's best sweep, and mend what its quick estimate could not see."""
        craft = self.sortie.unit.craft
        if pattern_followed(craft, SWEEP) is not SWEEP:
            return
        sweep = search.best(self.allows, earlier.rectangle if earlier else None, effort)
        if not sweep:
            return
        rectangle = search.rectangle(sweep)
        placement = self.offer(rectangle)
        if not placement:
            self._offer_sweep_elsewhere(search, rectangle)
            return

        if not placement.legs.is_inshore:
            self._fit_to_the_time(search, sweep, placement.hours_free)
        elif craft.is_aircraft:
            # Legs across a narrow water are all turns, so try them along it too.
            self.offer(_with_legs_turned(placement.rectangle))

    def _offer_sweep_elsewhere(self, search: AreaSearch, refused: Rectangle) -> None:
        """Look beyond an area that could not be routed, so that a unit with no other option is not idle.

        The area search cannot tell which water among islands is too narrow for a vessel.
        """
        all_refused = [refused]

        def allows(corners_nm: Points) -> Bools:
            centres_nm = corners_nm.mean(axis=-1)
            is_refused = np.any([area.holds(centres_nm) for area in all_refused], axis=0)
            return self.allows(corners_nm) & ~is_refused

        while not self.routed and len(all_refused) <= _MOST_TRIES_ELSEWHERE:
            sweep = search.best(allows, None)
            if not sweep:
                return
            rectangle = search.rectangle(sweep)
            self.offer(rectangle)
            all_refused.append(rectangle)

    def _fit_to_the_time(self, search: AreaSearch, sweep: BestSweep, hours_free: float) -> None:
        """Give the last option's legs the length that fills its time, once its transits are known."""
        spare_h = hours_free - search.hours
        if 0 <= spare_h < _MOST_SPARE_H:
            return
        unfitted = self.routed[-1]
        search.hours = max(hours_free - _KEPT_SPARE_H, hours_free / 2)
        if self.offer(search.rectangle(sweep)):
            self.routed.remove(unfitted)

    def best(self, margin: Margin) -> Choice:
        """Return the option of most merit. There must be at least one."""
        gains = [margin.gain(option.placement.route) for option in self.routed]
        best = _place_of_best(self.routed, gains)
        return Choice(self.routed[best].placement, gains[best])

    def why_none(self, somewhere_in_cloud_nm: complex) -> str:
        """Give the plainest reason why no area could be routed."""
        too_far = self._router.why_out_of_reach(self.sortie, somewhere_in_cloud_nm, self._stops)
        if too_far:
            return too_far
        if self.last_refusal:
            return f"in the best area that is free, {self.last_refusal}"
        if self.sortie.unit.craft.is_on_foot:
            return "no path lies on a shore that it can drive to. Give it later hours, or send a boat"
        return "other units' areas, or closed water, leave it no room. Keep it in reserve, or move its hours"


def _is_broken_off(placement: Placement) -> bool:
    """Return whether a pattern from a marker must stop well before the end that its numbers give."""
    legs = placement.legs
    if not legs.from_marker or legs.is_inshore:
        return False
    time_s = placement.route.time_s
    return bool(legs.from_marker.elapsed_s[-1] - (time_s[-1] - time_s[0]) > _MOST_LEFT_UNDONE_S)


def _is_an_opening(placement: Placement) -> bool:
    """Return whether a placement is a track line in the dark, or a brief search from the datum.

    In the dark an overdue craft is likeliest to be found by a light or a flare, which G may not count.
    """
    if "day" not in placement.sortie.lights and placement.rectangle.pattern in TRACK_LINES:
        return True
    time_s = placement.route.time_s
    is_brief = time_s[-1] - time_s[0] <= _LONGEST_SHORT_OPENING_S
    return bool(placement.rectangle.pattern.holds_the_datum and is_brief and end_of_search(placement))


def _with_legs_turned(rectangle: Rectangle) -> Rectangle:
    """Return the same rectangle, with its legs along its other side."""
    return replace(
        rectangle,
        heading=TO_THE_LEFT * rectangle.heading,
        along_nm=rectangle.across_nm,
        across_nm=rectangle.along_nm,
    )


def _place_of_best(options: Sequence[_Option], gains: Sequence[float]) -> int:
    """Return the index of the option of most merit."""
    merits = [_merit(option, gain) for option, gain in zip(options, gains, strict=True)]
    return int(np.argmax(merits))


def _merit(option: _Option, gain: float) -> float:
    """Weigh what an option adds to G by its ease for the crew: few legs, and a pattern that they expect."""
    if gain <= 0:
        return gain
    n_legs = len(option.placement.route.points_nm) / 2
    ease = (1 - LOSS_PER_LEG * n_legs) / option.share_needed
    return gain * ease
