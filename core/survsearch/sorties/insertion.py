"""Give all the sorties their areas, by adding the units to the plan one at a time.

The problem. A planner who adds a unit expects a plan that is no worse, and expects the other areas to stay
unless there is a reason to move them. A local search over all the sorties at once promises neither.

The method is greedy insertion with local repair. The units are taken in the order of the case's list, where
a new one is last. Each of a unit's sorties gets its best area beside those that are placed already, and is
cut to give it a further area if its route ends early. Three repairs follow:

- The first vessel and the first aircraft on scene take the best water, whoever was given it before.
- Units that must keep apart are tried again together. The earlier holds the best water until the later
  arrives, and then they lie side by side.
- A sortie whose area has lost much of its worth to the newcomer looks for a better one.

The last two are kept only if G rises. If G, as the planner is shown it, has fallen all the same, the unit is
placed again with no repair, and any of its sorties that still lowers G is left out.

Why this one. The plan for a list of units is a step on the way to the plan for a longer list, so G cannot
fall as the list grows. docs/orders/best-water.md gives the exceptions. It finds a good plan, not surely the
best, and the plan depends a little on the order of the list. The method is this project's own.
"""

from collections.abc import Collection, Sequence
from datetime import timedelta

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.schedule import Sortie
from survsearch.errors import Tick
from survsearch.search.score import score
from survsearch.sorties.amendment import pos_alone
from survsearch.sorties.area_choice import Choice
from survsearch.sorties.arrangement import Arrangement, Snapshot
from survsearch.sorties.cuts import LEAST_TIME_FOR_AN_AREA, cut_at, handover_time, time_to_spare
from survsearch.sorties.keep_out import share_the_scene
from survsearch.sorties.placement import Placement, routes_of

# These are assumptions, which trade the time that planning takes against the G that it finds.
# A sortie looks for another area once it has lost this share of its gain, and this much of G.
_SHARE_LOST_TO_MOVE = 0.25
_LEAST_SHARE_OF_REWARD_AT_STAKE = 0.01
_MOST_MOVED_BY_A_UNIT = 3
# A sortie is tried again together with at most this many others.
_MOST_RIVALS = 2
# One sortie is given at most this many further areas, so that a crew is not buried in orders. It gets more
# only if it would otherwise be idle for this long.
_MOST_FURTHER_AREAS = 3
_LONGEST_IDLE = timedelta(hours=1)
# A search that is shorter than this, and than the way to it, is ordered only if it adds much.
_LONGEST_ERRAND_S = 15 * 60
# Each order must be explained to an untrained crew, so one that has had an order gets no shorter one after.
_LEAST_FURTHER_SEARCH_FOR_A_VOLUNTEER_S = 45 * 60
# An order is put off if its POS is under this, and under this share of that of the orders before it.
_LEAST_LATE_POS = 0.002
_LEAST_SHARE_OF_EARLIER_POS = 0.01

_FINDS_NOTHING = "no area that it can reach has any chance of a find"
_NOT_WORTH_THE_WAY = "it would search for a few minutes after a longer transit, and find little"
_DOES_NOT_PAY = "it does not pay: it would find too little for its risk"
_TOO_BRIEF_FOR_A_VOLUNTEER = "it has had an order, and what is left is too short to explain another"
_PUT_OFF = "after the orders before it, its chance is almost nil. It is weighed again if they find nothing"


class Insertion:
    """The adding of units to an arrangement."""

    def __init__(
        self,
        arrangement: Arrangement,
        allocation: ChartAllocation,
        openers: Collection[Sortie],
        wanted: Collection[Sortie],
        tick: Tick,
        *,
        may_cut: bool,
    ) -> None:
        """Prepare to add units to an arrangement that holds only what may not move.

        `openers` are the sorties that go to the datum. `wanted` are those that the planner or doctrine wants
        even with no chance of a find. Unless `may_cut`, every sortie stays whole.
        """
        self._arrangement = arrangement
        self._case = allocation.case
        # The planner's figures are worked out on these points.
        self._held_out = allocation.belief.held_out
        self._openers = openers
        self._wanted = wanted
        self._tick = tick
        self._may_cut = may_cut
        self._share_done = 0.0

    def add_units(self, sorties_by_unit: Sequence[Sequence[Sortie]]) -> None:
        """Add each unit in turn. A unit's sorties are in order of time."""
        for number, sorties in enumerate(sorties_by_unit):
            self._share_done = number / len(sorties_by_unit)
            self._add_unit(sorties)

    def _add_unit(self, sorties: Sequence[Sortie]) -> None:
        """Add one unit's sorties, and see that the planner's G does not fall."""
        arrangement = self._arrangement
        before = arrangement.snapshot()
        reward_before = self._shown_reward()

        for sortie in sorties:
            for part in self._add_sortie(sortie):
                self._try_with_rivals(part)
        self._move_those_that_lost()
        left_out = self._leave_out_the_useless(sorties)
        self._place_those_crowded_out_by(left_out)

        has_moved_others = any(
            arrangement.placements.get(sortie) is not placement
            for sortie, placement in before.placements.items()
        )
        if has_moved_others and self._shown_reward() < reward_before:
            arrangement.restore(before)
            for sortie in sorties:
                self._place_and_fill(sortie, is_opener=self._is_opener(sortie))
            self._leave_out_the_useless(sorties)

    def _shown_reward(self) -> float:
        """Return G as the planner would be shown it."""
        return score(self._held_out, routes_of(self._arrangement.placements.values())).expected_reward

    def _is_opener(self, sortie: Sortie) -> bool:
        return sortie.whole in self._openers and sortie.start == sortie.whole.start

    # Placing.

    def _add_sortie(self, sortie: Sortie) -> list[Sortie]:
        """Place a sortie, and return the parts that it has become."""
        if not self._is_opener(sortie):
            return self._place_and_fill(sortie)

        # An opener chooses as if the units that come after it had no areas yet.
        arrangement = self._arrangement
        later = [other for other in arrangement.gains if other.start >= sortie.start]
        set_aside = [Choice(arrangement.placements[other], arrangement.gains[other]) for other in later]
        for other in later:
            arrangement.take_out(other)
        self._tick(self._share_done)
        arrangement.place(sortie, is_opener=True)
        parts = arrangement.cut_where_it_ends(self._case, sortie) if self._may_cut else None
        self._put_back(set_aside)

        if not parts:
            return [sortie]
        return [parts.first, *self._place_and_fill(parts.rest)]

    def _put_back(self, set_aside: Sequence[Choice]) -> None:
        """Give sorties the areas that they had, or new ones where those have been taken meanwhile."""
        arrangement = self._arrangement
        in_order = sorted(set_aside, key=lambda choice: choice.placement.sortie.start)
        displaced = []
        for choice in in_order:
            if arrangement.is_clear(choice.placement):
                arrangement.put(choice)
            else:
                displaced.append(choice.placement.sortie)
        for sortie in displaced:
            self._place_and_fill(sortie)
        arrangement.follow_on()

    def _place_and_fill(self, sortie: Sortie, *, is_opener: bool = False) -> list[Sortie]:
        """Give a sortie its best area, and further areas if it ends early. Return its parts."""
        self._tick(self._share_done)
        self._arrangement.place(sortie, is_opener=is_opener)
        return self._fill(sortie)

    def _fill(self, sortie: Sortie) -> list[Sortie]:
        """Give a placed sortie's spare time to further areas, while those pay. Return its parts."""
        arrangement = self._arrangement
        all_parts = [sortie]
        while self._may_cut and self._may_have_a_further_area(all_parts[-1]):
            before = arrangement.snapshot()
            parts = arrangement.cut_where_it_ends(self._case, all_parts[-1])
            if not parts:
                break
            self._tick(self._share_done)
            arrangement.place(parts.rest)
            if parts.rest not in arrangement.placements or self._is_too_brief_for_a_volunteer(parts.rest):
                arrangement.restore(before)
                break
            all_parts[-1:] = parts
        return all_parts

    def _may_have_a_further_area(self, sortie: Sortie) -> bool:
        """Tell whether a sortie has had few areas so far, or has a long time left after its last."""
        if self._count_of_parts(sortie) <= _MOST_FURTHER_AREAS:
            return True
        placement = self._arrangement.placements.get(sortie)
        return placement is not None and time_to_spare(placement) >= _LONGEST_IDLE

    def _is_too_brief_for_a_volunteer(self, sortie: Sortie) -> bool:
        """Tell whether a placed sortie is a short one for a passing ship that has an earlier order."""
        if not sortie.unit.craft.passing:
            return False
        placements = self._arrangement.placements
        time_s = placements[sortie].route.time_s
        has_earlier = any(
            other.unit.name == sortie.unit.name and other.start < sortie.start for other in placements
        )
        return has_earlier and bool(time_s[-1] - time_s[0] < _LEAST_FURTHER_SEARCH_FOR_A_VOLUNTEER_S)

    def _count_of_parts(self, sortie: Sortie) -> int:
        """Count the placed parts of the scheduled sortie that this one is, or was cut from."""
        return sum(other.whole is sortie.whole for other in self._arrangement.gains)

    # Repairing.

    def _holds_the_datum(self, sortie: Sortie) -> bool:
        placement = self._arrangement.placements.get(sortie)
        return placement is not None and placement.rectangle.pattern.holds_the_datum

    def _try_with_rivals(self, sortie: Sortie) -> None:
        """Place a sortie afresh with those that it must keep apart from, and keep that if G rises."""
        arrangement = self._arrangement
        is_known = sortie in arrangement.placements or sortie in arrangement.reasons
        if not is_known or self._holds_the_datum(sortie):
            return
        rivals = [
            other
            for other in arrangement.gains
            if share_the_scene(sortie, other)
            and other.site == sortie.site
            and not self._holds_the_datum(other)
        ]
        if not rivals:
            return
        rivals.sort(key=arrangement.gains.__getitem__, reverse=True)
        group = sorted([sortie, *rivals[:_MOST_RIVALS]], key=lambda member: member.start)

        arrangement.follow_on()
        reward_before = arrangement.reward()
        at_stake = sum(arrangement.gains.get(member, 0) for member in group)
        if at_stake < _LEAST_SHARE_OF_REWARD_AT_STAKE * reward_before:
            return
        before = arrangement.snapshot()
        for member in group:
            arrangement.take_out(member)
        self._place_side_by_side(self._place_until_handovers(group))
        self._keep_if_better(before, reward_before)

    def _place_until_handovers(self, group: Sequence[Sortie]) -> list[Sortie]:
        """Give the best water to each sortie that is alone at first. Return the rest, in order of time."""
        left = []
        for sortie in group:
            arrival = handover_time(sortie, group) if self._may_cut else None
            is_well_ahead = all(
                other.start - sortie.start >= LEAST_TIME_FOR_AN_AREA for other in group if other is not sortie
            )
            if arrival:
                parts = cut_at(self._case, sortie, arrival)
                self._place_and_fill(parts.first, is_opener=self._is_opener(sortie))
                left.append(parts.rest)
            elif is_well_ahead and self._is_opener(sortie):
                self._place_and_fill(sortie, is_opener=True)
            else:
                left.append(sortie)
        return sorted(left, key=lambda sortie: sortie.start)

    def _place_side_by_side(self, sorties: Sequence[Sortie]) -> None:
        """Give a strip of the cloud to each of those that are on scene together, and place the rest alone."""
        for group in _groups_on_scene(sorties):
            self._tick(self._share_done)
            if len(group) > 1:
                self._arrangement.place_in_strips(group)
            else:
                self._arrangement.place(group[0])
            for sortie in group:
                self._fill(sortie)

    def _move_those_that_lost(self) -> None:
        """Let the sorties that have lost most of their gain to later placements look for other areas."""
        arrangement = self._arrangement
        arrangement.follow_on()
        least_loss = _LEAST_SHARE_OF_REWARD_AT_STAKE * arrangement.reward()

        losses = {}
        for sortie, gain in arrangement.gains.items():
            if self._is_opener(sortie) or gain <= least_loss:
                continue
            loss = gain - arrangement.gain_of(sortie)
            if loss > max(least_loss, _SHARE_LOST_TO_MOVE * gain):
                losses[sortie] = loss

        for sortie in sorted(losses, key=losses.__getitem__, reverse=True)[:_MOST_MOVED_BY_A_UNIT]:
            if sortie not in arrangement.placements:
                continue
            # Whatever comes of it, the sortie is not tried again until it has lost as much once more.
            arrangement.gains[sortie] -= losses[sortie]
            before = arrangement.snapshot()
            reward_before = arrangement.reward()
            self._place_and_fill(sortie)
            self._keep_if_better(before, reward_before)

    def _keep_if_better(self, before: Snapshot, reward_before: float) -> None:
        """Go back to a snapshot unless G has risen, and every required sortie that had an area has one."""
        arrangement = self._arrangement
        arrangement.follow_on()
        placed = {sortie.whole for sortie in arrangement.placements if arrangement.is_required(sortie)}
        has_lost_a_required_sortie = any(
            arrangement.is_required(sortie) and sortie.whole not in placed for sortie in before.placements
        )
        if has_lost_a_required_sortie or arrangement.reward() <= reward_before:
            arrangement.restore(before)

    def _place_those_crowded_out_by(self, left_out: Sequence[Sortie]) -> None:
        """Try again each sortie with no area that had to keep apart from one which has since lost its own."""
        crowded_out = [
            sortie
            for sortie in self._arrangement.reasons
            if sortie not in left_out and any(share_the_scene(sortie, other) for other in left_out)
        ]
        for sortie in crowded_out:
            self._place_and_fill(sortie)
        if crowded_out:
            self._leave_out_the_useless([sortie.whole for sortie in crowded_out])

    def _leave_out_the_useless(self, sorties: Collection[Sortie]) -> list[Sortie]:
        """Leave out any part of these sorties that lowers G, and any sortie that finds almost nothing.

        Both are judged on the held-out points. The second may be another unit's, moved to make way.
        Return the parts that were left out.
        """
        arrangement = self._arrangement
        arrangement.follow_on()
        left_out = []
        for part in sorted(arrangement.gains, key=lambda part: part.start, reverse=True):
            if part not in arrangement.placements:
                continue
            reason = self._why_useless(part, is_new=part.whole in sorties)
            if reason:
                arrangement.take_out(part)
                arrangement.reasons[part] = reason
                arrangement.follow_on()
                left_out.append(part)
        return left_out

    def _why_useless(self, sortie: Sortie, *, is_new: bool) -> str:
        """Say why a placed sortie is not worth flying on the held-out points, or nothing if it is."""
        placements = self._arrangement.placements
        is_required = self._arrangement.is_required(sortie)
        if is_required and sortie.whole in self._wanted:
            return ""
        if pos_alone(self._held_out, placements[sortie].route) <= 0:
            return _FINDS_NOTHING
        if is_required or self._holds_the_datum(sortie):
            return ""
        if self._has_almost_no_chance_left(sortie):
            return _PUT_OFF
        if not is_new:
            return ""
        if self._is_too_brief_for_a_volunteer(sortie):
            return _TOO_BRIEF_FOR_A_VOLUNTEER
        others = [placement for other, placement in placements.items() if other is not sortie]
        reward = self._shown_reward()
        added = reward - score(self._held_out, routes_of(others)).expected_reward
        if added <= 0:
            return _DOES_NOT_PAY
        if _is_an_errand(placements[sortie]) and added < _LEAST_SHARE_OF_REWARD_AT_STAKE * reward:
            return _NOT_WORTH_THE_WAY
        return ""

    def _has_almost_no_chance_left(self, sortie: Sortie) -> bool:
        """Tell whether a placed sortie's POS is near 0, beside that of the searches that end before it."""
        placements = self._arrangement.placements
        route = placements[sortie].route
        earlier = [other for other in routes_of(placements.values()) if other.time_s[-1] <= route.time_s[0]]
        earlier_pos = score(self._held_out, earlier).probability_found
        pos = score(self._held_out, [*earlier, route]).probability_found - earlier_pos
        return pos < min(_LEAST_LATE_POS, _LEAST_SHARE_OF_EARLIER_POS * earlier_pos)


def _is_an_errand(placement: Placement) -> bool:
    """Tell whether a search is over in a few minutes, and sooner than the way to it."""
    time_s = placement.route.time_s
    search_s = time_s[-1] - time_s[0]
    approach = placement.approach
    return bool(approach and search_s < min(approach.seconds, _LONGEST_ERRAND_S))


def _groups_on_scene(sorties: Sequence[Sortie]) -> list[list[Sortie]]:
    """Part some sorties into groups whose members all share the scene. Each joins the first that it fits."""
    groups: list[list[Sortie]] = []
    for sortie in sorties:
        for group in groups:
            if all(share_the_scene(sortie, other) for other in group):
                group.append(sortie)
                break
        else:
            groups.append([sortie])
    return groups
