"""The chosen departures against a brute-force search and against the plain rule, on twenty incidents.

Every timetable gets full orders, and G is that of the held-out paths. The first unit is free to wait. The
brute force tries a trip at its soonest and at every whole hour until the plan ends. That is exhaustive for
one trip. With several it takes each trip in turn with the others held, starting from the better of the rule's
timetable and ours, so it can never do worse than we do. It picks on the held-out paths, so it also gains from
their noise. To take that out, all three timetables are planned again on five times as many fresh paths.
"""

from datetime import UTC, datetime
from functools import partial
from unittest.mock import patch

import numpy as np

from survsearch.allocation.departures.choice import _Choice, chosen_departures
from survsearch.allocation.departures.rules import TripRules
from survsearch.analysis.waiting import with_first_at_once
from survsearch.case.conditions import ConditionsChange
from survsearch.notation.times import HOUR
from tests.builders import based, case_with, tasked

N_INCIDENTS = 20
PLAN_H = 24
LATITUDES = (-45, 12, 35, 48, 58)  # all in the open Atlantic, at 30° W
OBJECTS = ("raft-deep", "piw", "skiff", "raft-deep")
FLEETS = (
    {"small-boat": 1},
    {"helicopter": 1},
    {"helicopter": 2},
    {"small-boat": 1, "helicopter": 1},
    {"small-boat": 2},
    {"small-boat": 1, "helicopter": 1, "fixed-wing": 1},
    {"patrol-vessel": 1, "helicopter": 2},
)
ENDURANCE_H = {"small-boat": 5, "helicopter": 2.5, "fixed-wing": 3, "patrol-vessel": 6}


def incident(number, n_paths=2000, seed=0):
    """Return one of the incidents. Every third has fog that lifts, and every third has fog that comes."""
    rng = np.random.default_rng(number)
    latitude = LATITUDES[number % len(LATITUDES)]
    start = datetime(2026, 1 + 5 * number % 12, 10, 7 * number % 24, tzinfo=UTC)
    units = [
        based(platform, (latitude + rng.uniform(0.1, 0.3), -30), ENDURANCE_H[platform], n_trips, start)
        for platform, n_trips in FLEETS[number % len(FLEETS)].items()
    ]
    case = case_with(
        *units,
        objects=[OBJECTS[number % len(OBJECTS)]],
        position=(latitude, -30),
        start=start,
        hours=PLAN_H,
        n_paths=n_paths,
        wind=f"{rng.integers(360)}/{rng.integers(5, 24)}",
        error_nm=float(rng.choice([1, 3, 8])),
        seed=number + seed,
    )
    at_first_nm, later_nm = [(10, 10), (0.5, 10), (10, 1)][number % 3]
    change = ConditionsChange(time=start + int(rng.integers(4, 12)) * HOUR, visibility_nm=later_nm)
    conditions = case.conditions.changed(
        visibility_nm=at_first_nm, water_temperature_c=28 - 0.4 * abs(latitude), changes=[change]
    )
    return with_first_at_once(case.changed(conditions=conditions), is_on=False)


def reward_with(case, departures):
    """Return G for full orders, with these departures asked of each unit in place of the chosen ones."""
    with patch("survsearch.allocation.departures.choice._chosen", return_value=_Choice(departures, {})):
        case.memo.remember("departures", None, None)
        reward = tasked(case).score.expected_reward
    case.memo.remember("departures", None, None)
    return reward


def brute_force(case, departures, reward):
    """Return the best departures that moving one trip at a time finds, from some departures and their G."""
    rules = TripRules(case)
    for unit in case.units:
        for number in range(unit.craft.base.n_trips):
            outings = rules.outings(unit, departures.get(unit.name, ()))
            own = [outing.departure for outing in outings]
            earliest = outings[number].earliest
            hours = [case.began + hour * HOUR for hour in range(PLAN_H)]
            for departure in [earliest, *(hour for hour in hours if hour > earliest)]:
                tried = departures | {unit.name: (*own[:number], departure, *own[number + 1 :])}
                tried_reward = reward_with(case, tried)
                if tried_reward > reward:
                    reward = tried_reward
                    departures = tried
    return departures


def against_brute_force():
    yield (
        "Incident",
        "Trips",
        "G by the rule",
        "Chosen",
        "Brute force",
        "Share",
        "Fresh: rule",
        "Chosen",
        "Brute force",
        "Share",
    )
    for number in range(N_INCIDENTS):
        case = incident(number)
        chosen = chosen_departures(case)
        start = max(chosen, {}, key=partial(reward_with, case))
        best = brute_force(case, start, reward_with(case, start))

        cells = []
        for paths in (case, incident(number, n_paths=10_000, seed=N_INCIDENTS)):
            by_rule, ours, by_force = (reward_with(paths, departures) for departures in ({}, chosen, best))
            share = f"{ours / by_force:.1%}" if by_force > 0 else "nothing pays"
            cells += [f"{by_rule:.4f}", f"{ours:.4f}", f"{by_force:.4f}", share]
        trips = ", ".join(f"{unit.name} × {unit.craft.base.n_trips}" for unit in case.units)
        title = f"{case.objects[0].leeway}, {LATITUDES[number % len(LATITUDES)]}°, {case.began:%b %H%M}Z"
        yield title, trips, *cells
