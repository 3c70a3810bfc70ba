"""The sorties' placements while they are being chosen, and the single steps that change them.

What an area is worth depends on the other areas: water that one unit searches is worth less to the next, and
units of a kind that are on scene together may not share water at all. Each step here gives one sortie, or
one group, its best area with all the others held. That is block coordinate ascent on the reward G. The
forward-and-backward algorithm of Iida et al., 1998, does the same with periods for sorties. The rule that
units keep to separate areas is that of SAROPS (Kratzke, Stone and Frost, 2010).

A step asks only what one more route would add to G, which is quick to work out. Issued orders and locked
areas need no special care: they are simply never moved. The order of the steps is decided in `insertion`.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from survsearch.allocation.departures.worth_of_hours import EffortMap
from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Points
from survsearch.case.case import ChartedCase
from survsearch.errors import Tick
from survsearch.notation.numbers import figure
from survsearch.search.belief import Sample
from survsearch.search.score import Margin, Tally, score
from survsearch.sorties.area_choice import Choice, Options
from survsearch.sorties.area_search import AreaSearch
from survsearch.sorties.cuts import Parts, cut_at, end_of_search
from survsearch.sorties.geometry import Allows, corners_of
from survsearch.sorties.keep_out import KeepOut, share_the_scene
from survsearch.sorties.patterns.pattern import Situation, Unroutable
from survsearch.sorties.placement import Placement, routes_of
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.router import Router
from survsearch.sorties.spacing import effort_nm2
from survsearch.sorties.transits import Stops

# The side of a square that is barred to keep a unit in its strip. It is wider than any cloud.
_FAR_NM = 4000
# Each search draws its own random numbers, so that no sortie's area depends on how many were placed before.
_SEED_OF_A_FIRST_SEARCH = 0
_SEED_OF_A_LATER_SEARCH = 1


class Snapshot(NamedTuple):
    """All that the steps change, kept so that they can be taken back."""

    placements: dict[Sortie, Placement]
    reasons: dict[Sortie, str]
    gains: dict[Sortie, float]
    stops: dict[Sortie, Stops]


class Arrangement:
    """The sorties' placements while they are being chosen. A sortie that was tried has one, or a reason."""

    def __init__(
        self,
        sample: Sample,
        keep_out: KeepOut,
        router: Router,
        fixed: Iterable[Placement],
        required: Collection[Sortie],
        effort_maps: Mapping[Sortie, EffortMap] | None = None,
    ) -> None:
        """Start from the placements that may not move. A required sortie goes even if it does not pay.

        `effort_maps` says where FAB searches during each sortie, for the area search to start from.
        """
        self._effort_maps = effort_maps or {}
        self.placements = {placement.sortie: placement for placement in fixed}
        self.reasons: dict[Sortie, str] = {}  # why a sortie has no area
        self.gains: dict[Sortie, float] = {}  # what each movable placement added to G when it was chosen
        self._stops: dict[Sortie, Stops] = {}  # that each movable placement was routed between
        self._sample = sample
        self._keep_out = keep_out
        self._router = router
        self._required = required
        # What the placements' routes detect between them. It is kept in step with `placements`.
        self._tally = Tally(sample, routes_of(self.placements.values()))

    def arrange(self, free: Sequence[Sortie], tick: Tick) -> None:
        """Give each of some sorties in turn its best area, and cut none."""
        for number, sortie in enumerate(free):
            tick(number / len(free))
            self.place(sortie)

    # Looking.

    def reward(self) -> float:
        """Return G for the placements as they stand."""
        return score(self._sample, routes_of(self.placements.values())).expected_reward

    def gain_of(self, sortie: Sortie) -> float:
        """Return what a placed sortie adds to G, beside all the others as they stand."""
        route = self.placements[sortie].route
        self._tally.remove(route)
        gain = self._margin(sortie).gain(route)
        self._tally.add(route)
        return gain

    def is_required(self, sortie: Sortie) -> bool:
        """Return whether a sortie goes even if it does not pay. Of a cut one, only the first part must."""
        return sortie.whole in self._required and sortie.start == sortie.whole.start

    def is_clear(self, placement: Placement) -> bool:
        """Return whether a placement keeps out of closed water and of the others' areas."""
        [is_allowed] = self._allowed_water(placement.sortie)(placement.rectangle.corners_nm[None])
        return bool(is_allowed)

    # Taking steps back.

    def snapshot(self) -> Snapshot:
        return Snapshot(dict(self.placements), dict(self.reasons), dict(self.gains), dict(self._stops))

    def restore(self, snapshot: Snapshot) -> None:
        """Go back to the state of a snapshot."""
        self.placements = dict(snapshot.placements)
        self.reasons = dict(snapshot.reasons)
        self.gains = dict(snapshot.gains)
        self._stops = dict(snapshot.stops)
        self._tally = Tally(self._sample, routes_of(self.placements.values()))

    # The steps.

    def put(self, choice: Choice) -> None:
        """Add the placement of a sortie that has none."""
        sortie = choice.placement.sortie
        self._stops[sortie] = self._router.stops(sortie, self.placements.values())
        self.placements[sortie] = choice.placement
        self.gains[sortie] = choice.gain
        self._tally.add(choice.placement.route)

    def take_out(self, sortie: Sortie) -> Placement | None:
        """Forget a movable sortie, and return its placement if it had one."""
        self.reasons.pop(sortie, None)
        self.gains.pop(sortie, None)
        placement = self.placements.pop(sortie, None)
        if placement:
            self._tally.remove(placement.route)
        return placement

    def place(self, sortie: Sortie, barred_nm: Sequence[Points] = (), *, is_opener: bool = False) -> None:
        """Give a sortie its best area with the others held, or else record why it gets none.

        `barred_nm` has the corners of any further rectangles that it must keep out of.
        """
        earlier = self.take_out(sortie)
        margin = self._margin(sortie)
        stops = self._router.stops(sortie, self.placements.values())
        seed = _SEED_OF_A_LATER_SEARCH if earlier else _SEED_OF_A_FIRST_SEARCH
        search = self._area_search(sortie, margin, stops, seed)
        if not len(search.estimate.worth):
            self.reasons[sortie] = "nothing that it could detect is adrift then"
            return

        options = Options(sortie, stops, self._allowed_water(sortie, barred_nm), self._router)
        situation = self._situation(options, search, is_opener)
        # The other patterns have had their chance against an earlier area, unless that is no longer allowed.
        if earlier:
            options.offer(earlier.rectangle, earlier.rectangle.pattern.share_needed(situation))
        if not options.routed:
            options.offer_proposals(situation)
        is_opening = is_opener and options.keep_openings()
        if not is_opening:
            options.offer_sweeps(search, earlier, self._effort_maps.get(sortie.whole))
        if not options.routed:
            self.reasons[sortie] = options.why_none(complex(search.estimate.middle_nm[0]))
            return

        choice = options.best(margin)
        if choice.gain > 0 or self.is_required(sortie):
            self.put(choice)
        elif is_opening:
            self.place(sortie, barred_nm)
        else:
            self.reasons[sortie] = self._why_it_does_not_pay(choice, margin)

    def cut_where_it_ends(self, case: ChartedCase, sortie: Sortie) -> Parts | None:
        """Cut a sortie whose route ends early. The first part keeps the area, and the rest has none.

        Return None, with nothing changed, if there is too little time left for that.
        """
        placement = self.placements.get(sortie)
        moment = end_of_search(placement) if placement else None
        if not (placement and moment):
            return None
        before = self.snapshot()
        self.take_out(sortie)
        parts = cut_at(case, sortie, moment)
        if self._route_in(parts.first, placement.rectangle, before.gains[sortie]):
            return parts
        self.restore(before)
        return None

    def follow_on(self) -> None:
        """Route again each movable sortie whose unit's area before it has changed, in order of time."""
        for sortie in sorted(self.gains, key=lambda sortie: sortie.start):
            if self._router.stops(sortie, self.placements.values()) != self._stops[sortie]:
                gain = self.gains[sortie]
                rectangle = self.placements[sortie].rectangle
                self.take_out(sortie)
                if not self._route_in(sortie, rectangle, gain):
                    self.place(sortie)

    def place_in_strips(self, group: Sequence[Sortie]) -> None:
        """Cut the cloud across its long axis, by the sorties' shares of the effort, and place one in each.

        When they are placed one at a time, the first takes the middle and leaves the others only its edges.
        """
        first = group[0]
        stops = self._router.stops(first, self.placements.values())
        estimate = self._area_search(first, self._margin(first), stops, _SEED_OF_A_FIRST_SEARCH).estimate
        if not len(estimate.worth):
            for sortie in group:
                self.place(sortie)
            return

        centre_nm, axis, _ = estimate.spread()
        along_axis_nm = ((estimate.middle_nm - centre_nm) / axis).real
        efforts_nm2 = np.array([effort_nm2(sortie) for sortie in group])
        shares_before_cuts = efforts_nm2.cumsum()[:-1] / efforts_nm2.sum()
        cuts_nm = np.quantile(
            along_axis_nm, shares_before_cuts, weights=estimate.worth, method="inverted_cdf"
        )

        # Each is barred from all that lies beyond its cut. Those placed before it bound its other side.
        for sortie, cut_nm in zip(group, [*cuts_nm, _FAR_NM], strict=True):
            beyond_nm = corners_of(centre_nm + axis * (cut_nm + _FAR_NM / 2), axis, _FAR_NM, _FAR_NM)
            self.place(sortie, barred_nm=[beyond_nm])

    def _route_in(self, sortie: Sortie, rectangle: Rectangle, gain: float) -> bool:
        """Give a sortie that has no placement this very area. Return whether it could be routed there."""
        stops = self._router.stops(sortie, self.placements.values())
        try:
            placement = self._router.place(sortie, rectangle, stops)
        except Unroutable:
            return False
        self.put(Choice(placement, gain))
        return True

    def _area_search(self, sortie: Sortie, margin: Margin, stops: Stops, seed: int) -> AreaSearch:
        rng = np.random.default_rng(seed)
        return AreaSearch(self._sample, sortie, margin, self._router.coast, stops, rng)

    def _margin(self, sortie: Sortie) -> Margin:
        """Return what works out how much a route in this sortie's time would add to G, beside the others."""
        start_s, end_s = sortie.span_s
        return Margin(self._tally, self._sample.waters.grid.periods_between(start_s, end_s))

    def _allowed_water(self, sortie: Sortie, barred_nm: Sequence[Points] = ()) -> Allows:
        """Return the test that keeps a sortie out of closed water, others' areas and the barred ones."""
        taken_nm = [
            other.airspace_nm for other in self.placements.values() if share_the_scene(sortie, other.sortie)
        ]
        return partial(self._keep_out.allows, sortie, taken_nm=np.array([*taken_nm, *barred_nm]))

    def _situation(self, options: Options, search: AreaSearch, is_opener: bool) -> Situation:
        """Gather what the patterns need to know to say whether they apply."""
        return Situation(
            sortie=options.sortie,
            estimate=search.estimate,
            track_nm=search.track_nm,
            allows=options.allows,
            coast=self._router.coast,
            voyage_nm=self._voyage_at_site_nm(options.sortie),
            incident_time=self._sample.waters.grid.chart.start,
            is_opener=is_opener,
            keys_in_use={placement.rectangle.pattern.key for placement in self.placements.values()},
        )

    def _voyage_at_site_nm(self, sortie: Sortie) -> Points | None:
        """Return the missing craft's route, if it has one and that lies at the sortie's site."""
        voyage_nm = self._router.voyage_nm
        if voyage_nm is None:
            return None
        site = self._sample.belief.sites.nearest(complex(voyage_nm.mean()), sortie.start.timestamp())
        return voyage_nm if site == sortie.site else None

    def _why_it_does_not_pay(self, choice: Choice, margin: Margin) -> str:
        """Set a placement's gain beside its risk, both as they would be if the unit went."""
        placement = choice.placement
        risk = float(self._sample.detection_of(placement.route).risk.sum()) * self._sample.belief.cost_scale
        # The unit goes only if the survivor is still unfound. The floor only guards the division.
        chance_of_going = max(margin.unfound.sum(), 1e-300)
        gain = max(risk + choice.gain / chance_of_going, 0)

        reason = f"it does not pay: its best area would gain {figure(gain)} for a risk of {figure(risk)}"
        if placement.sortie.is_dark:
            reason += ". It would see more at first light, or with other sensors"
        return reason
