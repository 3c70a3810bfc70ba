"""Choose all the sorties' areas together, for the same reward G that the solver maximises.

The problem. What an area is worth depends on the other areas: water that one unit searches is worth less to
the next, and units of a kind that are on scene together may not share water at all.

The method is block coordinate ascent. Each sortie in turn is given its best area, with all the others held
as they are. In the first round a sortie sees only those before it, and in the second it sees them all.
Between the rounds, units that are on scene together are tried side by side, which no change to one area at a
time would find. For each sortie, the area search finds a sweep and the other patterns propose their areas.
Each is routed, and the one whose route adds most to G is chosen, with some favour for the standard patterns.

The source. The forward-and-backward algorithm of Iida et al., 1998, gives each period its best effort with
the others held. This does the same with sorties for periods. The rule that units keep to separate areas is
that of SAROPS (Kratzke, Stone and Frost, 2010).

Why this one. It asks only what one more route would add to G, which is quick to work out, so its time grows
in step with the count of sorties. Issued orders and locked areas need no special care: they are simply never
moved. It finds a good arrangement, and not surely the best.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from survsearch.allocation.departures.worth_of_hours import EffortMap
from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Points
from survsearch.errors import Tick
from survsearch.notation.numbers import figure
from survsearch.search.belief import Sample
from survsearch.search.score import Margin, Tally, score
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.area_search import AreaSearch, BestSweep
from survsearch.sorties.geometry import TO_THE_LEFT, Allows, corners_of
from survsearch.sorties.keep_out import KeepOut, share_the_scene
from survsearch.sorties.patterns import SWEEP, pattern_followed, patterns_for
from survsearch.sorties.patterns.pattern import Situation, Unroutable
from survsearch.sorties.placement import Placement, routes_of
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.router import Router
from survsearch.sorties.spacing import effort_nm2
from survsearch.sorties.sweep_gain import LOSS_PER_LEG
from survsearch.sorties.transits import Stops

# The progress that is reported: the share of the work that is one round, and where each stage stands.
_ROUND_SHARE = 0.4
_SIDE_BY_SIDE_AT = 0.5
_SECOND_ROUND_FROM = 0.6

# A sweep fills its time if it leaves less than this spare, about two minutes: an assumption.
_MOST_SPARE_H = 0.03
# A sweep that is sized again leaves a minute spare, since its transits will change a little with its ends.
_KEPT_SPARE_H = 1 / 60

# The side of a square that is barred to keep a unit in its strip. It is wider than any cloud.
_FAR_NM = 4000


class _Option(NamedTuple):
    """A placement that a sortie could be given."""

    placement: Placement
    share_needed: float  # it is preferred to a sweep if it earns this share of what the sweep would


class _Options:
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
            placement = self._router.place(self.sortie, rectangle, self._stops)
        except Unroutable as error:
            self.last_refusal = str(error)
            return None
        self.routed.append(_Option(placement, share_needed))
        return placement

    def withdraw_first(self) -> None:
        del self.routed[0]


class Arrangement:
    """The sorties' placements while they are being chosen."""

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
        self.reasons: dict[Sortie, str] = {}  # why a sortie got no area, when it last got none
        self._sample = sample
        self._keep_out = keep_out
        self._router = router
        self._required = required
        # What the placements' routes detect between them. It is kept in step with `placements`.
        self._tally = Tally(sample, routes_of(self.placements.values()))
        # Seeded, so that a case always gets the same orders.
        self._rng = np.random.default_rng(0)

    def arrange(self, free: Sequence[Sortie], tick: Tick, opener: Sortie | None = None) -> None:
        """Give areas to the free sorties, which are in order of time.

        `opener` is the case's first sortie, if nobody has searched yet.
        """
        if opener and opener in free:
            self._place(opener, is_opener=not _would_crowd_others(opener, free))
            opening = self.placements.get(opener)
            if opening and opening.rectangle.pattern.holds_the_datum:
                free = [sortie for sortie in free if sortie is not opener]

        for number, sortie in enumerate(free):
            tick(_ROUND_SHARE * number / len(free))
            if sortie not in self.placements:
                self._place(sortie)

        for group in _groups_on_scene(free):
            tick(_SIDE_BY_SIDE_AT)
            self._try_side_by_side(group)

        # A lone sortie has nothing new to take account of.
        if len(free) > 1:
            for number, sortie in enumerate(free):
                tick(_SECOND_ROUND_FROM + _ROUND_SHARE * number / len(free))
                self._place(sortie)

    def _put(self, placement: Placement) -> None:
        """Add the placement of a sortie that has none."""
        self.placements[placement.sortie] = placement
        self._tally.add(placement.route)

    def _take_out(self, sortie: Sortie) -> Placement | None:
        """Remove a sortie's placement, if it has one, and return it."""
        placement = self.placements.pop(sortie, None)
        if placement:
            self._tally.remove(placement.route)
        return placement

    def _place(self, sortie: Sortie, barred_nm: Sequence[Points] = (), *, is_opener: bool = False) -> None:
        """Give a sortie its best area with the others held, or else record why it gets none.

        `barred_nm` has the corners of any further rectangles that it must keep out of.
        """
        earlier = self._take_out(sortie)
        margin = self._margin(sortie)
        stops = self._router.stops(sortie, self.placements.values())
        search = AreaSearch(self._sample, sortie, margin, self._router.coast, stops, self._rng)
        if not len(search.estimate.worth):
            self.reasons[sortie] = "nothing that it could detect is adrift then"
            return

        options = _Options(sortie, stops, self._allowed_water(sortie, barred_nm), self._router)
        _offer_sweeps(options, search, earlier, self._effort_maps.get(sortie))

        # The other patterns have had their chance against an earlier area, unless nothing else is left.
        situation = self._situation(options, search, is_opener)
        if earlier:
            options.offer(earlier.rectangle, earlier.rectangle.pattern.share_needed(situation))
        if not (earlier and options.routed):
            _offer_proposals(options, situation)

        if options.routed:
            self._choose(sortie, options.routed, margin)
        else:
            self.reasons[sortie] = self._why_no_option(options, search.estimate, stops)

    def _margin(self, sortie: Sortie) -> Margin:
        """Return what works out how much a route in this sortie's time would add to G, beside the others."""
        start_s, end_s = sortie.span_s
        return Margin(self._tally, self._sample.waters.grid.periods_between(start_s, end_s))

    def _allowed_water(self, sortie: Sortie, barred_nm: Sequence[Points]) -> Allows:
        """Return the test that keeps a sortie out of closed water, others' areas and the barred ones."""
        taken_nm = [
            other.rectangle.corners_nm
            for other in self.placements.values()
            if share_the_scene(sortie, other.sortie)
        ]
        return partial(self._keep_out.allows, sortie, taken_nm=np.array([*taken_nm, *barred_nm]))

    def _situation(self, options: _Options, search: AreaSearch, is_opener: bool) -> Situation:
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

    def _choose(self, sortie: Sortie, options: Sequence[_Option], margin: Margin) -> None:
        """Give a sortie the best of its options, if that pays or the sortie is required."""
        gains = [margin.gain(option.placement.route) for option in options]
        merits = [_merit(option, gain) for option, gain in zip(options, gains, strict=True)]
        best = int(np.argmax(merits))

        if gains[best] > 0 or sortie in self._required:
            self._put(options[best].placement)
        else:
            self.reasons[sortie] = self._why_it_does_not_pay(options[best].placement, gains[best], margin)

    def _why_it_does_not_pay(self, placement: Placement, net_gain: float, margin: Margin) -> str:
        """Set a placement's gain beside its risk, both as they would be if the unit went."""
        risk = float(self._sample.detection_of(placement.route).risk.sum()) * self._sample.belief.cost_scale
        # The unit goes only if the survivor is still unfound. The floor only guards the division.
        chance_of_going = max(margin.unfound.sum(), 1e-300)
        gain = max(risk + net_gain / chance_of_going, 0)

        reason = f"it does not pay: its best area would gain {figure(gain)} for a risk of {figure(risk)}"
        if placement.sortie.is_dark:
            reason += ". It would see more at first light, or with other sensors"
        return reason

    def _why_no_option(self, options: _Options, estimate: SweepEstimate, stops: Stops) -> str:
        """Give the plainest reason why no area could be routed for a sortie."""
        somewhere_in_cloud_nm = complex(estimate.middle_nm[0])
        too_far = self._router.why_out_of_reach(options.sortie, somewhere_in_cloud_nm, stops)
        if too_far:
            return too_far
        if options.last_refusal:
            return options.last_refusal
        if options.sortie.unit.craft.is_on_foot:
            return "no path lies on a shore that it can drive to. Give it later hours, or send a boat"
        return "closed water and other units' areas leave it no room. Open cells, or move its hours"

    def _try_side_by_side(self, group: Sequence[Sortie]) -> None:
        """Give units that share the scene a strip of the cloud each, and keep that if G rises.

        When they are placed one at a time, the first takes the middle and leaves the others only its edges.
        """
        reward_before = self._reward()
        before = {sortie: self._take_out(sortie) for sortie in group}
        self._place_in_strips(group)

        lost_a_required_sortie = any(
            before.get(sortie) and sortie not in self.placements for sortie in self._required
        )
        if lost_a_required_sortie or self._reward() <= reward_before:
            for sortie, placement in before.items():
                self._take_out(sortie)
                if placement:
                    self._put(placement)

    def _place_in_strips(self, group: Sequence[Sortie]) -> None:
        """Cut the cloud across its long axis, by the sorties' shares of the effort, and place one in each."""
        first = group[0]
        stops = self._router.stops(first, self.placements.values())
        search = AreaSearch(self._sample, first, self._margin(first), self._router.coast, stops, self._rng)
        estimate = search.estimate
        if not len(estimate.worth):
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
            self._place(sortie, barred_nm=[beyond_nm])

    def _reward(self) -> float:
        """Return G for the placements as they stand."""
        return score(self._sample, routes_of(self.placements.values())).expected_reward


def _offer_sweeps(
    options: _Options, search: AreaSearch, earlier: Placement | None, effort: EffortMap | None
) -> None:
    """Offer the area search's best sweep, and mend what its quick estimate could not see."""
    craft = options.sortie.unit.craft
    if pattern_followed(craft, SWEEP) is not SWEEP:
        return
    sweep = search.best(options.allows, earlier.rectangle if earlier else None, effort)
    if not sweep:
        return
    placement = options.offer(search.rectangle(sweep))
    if not placement:
        return

    if not placement.legs.is_inshore:
        _fit_to_the_time(options, search, sweep, placement.hours_free)
    elif craft.is_aircraft:
        # Legs across a narrow water are all turns, so try them along it too.
        options.offer(_with_legs_turned(placement.rectangle))


def _fit_to_the_time(options: _Options, search: AreaSearch, sweep: BestSweep, hours_free: float) -> None:
    """Give the first option's legs the length that fills its time, once its transits are known."""
    spare_h = hours_free - search.hours
    if 0 <= spare_h < _MOST_SPARE_H:
        return
    search.hours = max(hours_free - _KEPT_SPARE_H, hours_free / 2)
    if options.offer(search.rectangle(sweep)):
        options.withdraw_first()


def _with_legs_turned(rectangle: Rectangle) -> Rectangle:
    """Return the same rectangle, with its legs along its other side."""
    return replace(
        rectangle,
        heading=TO_THE_LEFT * rectangle.heading,
        along_nm=rectangle.across_nm,
        across_nm=rectangle.along_nm,
    )


def _offer_proposals(options: _Options, situation: Situation) -> None:
    """Offer every area that a pattern proposes."""
    for pattern in patterns_for(situation.craft):
        for outline in pattern.propose(situation):
            options.offer(Rectangle.of_outline(outline, pattern), pattern.share_needed(situation))


def _merit(option: _Option, gain: float) -> float:
    """Weigh what an option adds to G by its ease for the crew: few legs, and a pattern that they expect."""
    if gain <= 0:
        return gain
    n_legs = len(option.placement.route.points_nm) / 2
    ease = (1 - LOSS_PER_LEG * n_legs) / option.share_needed
    return gain * ease


def _would_crowd_others(opener: Sortie, sorties: Sequence[Sortie]) -> bool:
    """Return whether the first unit is a fixed wing, whose square would keep other aircraft off the cloud."""
    is_fixed_wing = opener.unit.craft.platform == "fixed-wing"
    return is_fixed_wing and any(
        share_the_scene(opener, other) and opener.is_near(other) for other in sorties
    )


def _groups_on_scene(sorties: Sequence[Sortie]) -> list[list[Sortie]]:
    """Return groups of two or more sorties that all share the scene. Each joins the first that it fits."""
    groups: list[list[Sortie]] = []
    for sortie in sorties:
        for group in groups:
            if all(share_the_scene(sortie, other) and sortie.site == other.site for other in group):
                group.append(sortie)
                break
        else:
            groups.append([sortie])
    return [group for group in groups if len(group) > 1]
