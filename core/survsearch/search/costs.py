"""The cost of an hour of search, in lives.

An hour on scene has two costs. The crew runs a risk, and the unit is absent from other calls. A planner
judges both together, in fair weather by day: "worth sending for a 1 in 1,000 chance an hour of saving a
life". That number is the craft's `risk_per_hour`.

The dark and heavy weather multiply only the crew's part of it:

    cost = fair cost × (1 + crew's share × (danger − 1))

A helicopter's crew loses about 0.00003 lives an hour, and twice that at night. That is an assumption, drawn
from US civil accident rates for 2016 to 2018. The other shares, and all that the weather adds, are
assumptions with no source.
"""

from collections.abc import Mapping

import numpy as np

from survsearch.case.units import Craft
from survsearch.search.scene import Weather

# The share of the fair cost that is risk to the crew.
_CREW_SHARE = {
    "helicopter": 0.03,
    "fixed-wing": 0.01,
    "patrol-vessel": 0.02,
    "small-boat": 0.1,
    "merchant-vessel": 0.02,
    "shore-party": 0.1,
}
_NIGHT_DANGER = 2

# A vessel's danger is as usual up to its easy sea, and doubles each time the sea rises by as much again.
_EASY_SEA_M = {"small-boat": 1.25, "patrol-vessel": 2.5, "merchant-vessel": 4.0}
# For an aircraft or a party on foot, the wind counts in place of the sea.
_EASY_WIND_KN = 25
_WIND_TO_DOUBLE_KN = 10
# Whether a unit can go out at all is for its commander to say, so the cost never forbids it outright.
_MOST_DOUBLINGS = 5


def cost_per_hour(craft: Craft, weather: Weather) -> float:
    """Return the cost in lives of an hour on scene in this weather."""
    danger = 2 ** _doublings_of_danger(craft, weather)
    if weather.light == "night":
        danger *= _NIGHT_DANGER
    return craft.risk_per_hour * (1 + _CREW_SHARE[craft.platform] * (danger - 1))


def mean_cost_per_hour(craft: Craft, weathers: Mapping[float, Weather], end_s: float) -> float:
    """Average the cost over a spell. `weathers` has each weather by the Unix second from which it holds."""
    costs = [cost_per_hour(craft, weather) for weather in weathers.values()]
    durations_s = np.diff([*weathers, end_s])
    if durations_s.sum() <= 0:
        return costs[0]
    return float(np.average(costs, weights=durations_s))


def _doublings_of_danger(craft: Craft, weather: Weather) -> float:
    """Return how many times the weather doubles the risk to this crew."""
    if craft.is_vessel:
        doublings = weather.sea_height_m / _EASY_SEA_M[craft.platform] - 1
    else:
        doublings = (weather.wind_kn - _EASY_WIND_KN) / _WIND_TO_DOUBLE_KN
    return min(max(doublings, 0), _MOST_DOUBLINGS)
