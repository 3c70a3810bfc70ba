"""Check a buoy's estimated worth against simulated buoys that are logged as a planner would log them.

Run it with `python -m tests.benchmarks.buoy_worth`. Each buoy drifts with its own random error in the
current. Its fixes are logged, the case is drifted and planned again, and the old and the new orders are both
scored on the new held-out paths.
"""

import numpy as np

from survsearch.analysis.what_helps.buoy_worth import datum_buoy
from survsearch.analysis.what_helps.trials import found_alive
from survsearch.drift.buoy import Buoy
from survsearch.drift.forecast_error import OPEN_SEA, PathErrors
from survsearch.errors import no_tick
from survsearch.notation.positions import parse_position
from survsearch.operations.buoy_edits import with_buoys
from survsearch.operations.order_edits import issued
from survsearch.sea.projection import moved
from tests.builders import at, case_with, tasked, unit_on

N_BUOYS = 40
STEP_S = 600
DROPPED_H = 1
LAST_FIX_H = 5.5


def simulated_buoys(case, position):
    errors = PathErrors(OPEN_SEA, N_BUOYS, STEP_S, np.random.default_rng(1))
    times_s = np.arange(at(DROPPED_H).timestamp(), at(LAST_FIX_H).timestamp() + 1, STEP_S)
    fixes = [(np.full(N_BUOYS, position[0]), np.full(N_BUOYS, position[1]))]
    for time_s in times_s[1:]:
        velocity_m_s = case.flows.current.sample(time_s, *fixes[-1]) + errors.step(time_s).current_m_s
        fixes.append(moved(*fixes[-1], velocity_m_s * STEP_S))
    for latitude, longitude in np.transpose(fixes, (2, 1, 0)):
        yield Buoy(time_s=times_s, latitude=latitude, longitude=longitude)


def compare(search_object, error_nm, wind):
    helicopter = unit_on("helicopter", (DROPPED_H, 1.25), (6, 7))
    case = case_with(helicopter, objects=(search_object,), error_nm=error_nm, wind=wind, n_paths=3000)
    before = tasked(case)
    estimate = datum_buoy(before, no_tick)
    under_way = issued(before, before.orders[:1]).changed(areas=())

    gains = []
    for buoy in simulated_buoys(case, parse_position(estimate.detail.split()[2])):
        after = tasked(with_buoys(under_way, [buoy]).case)
        unchanged = found_alive(after.allocation.belief.held_out, before.orders)
        gains.append(100 * (after.score.probability_found_alive - unchanged))
    error = np.std(gains) / np.sqrt(N_BUOYS)
    print(
        f"{search_object}, start error {error_nm} NM, wind {wind}: "
        f"estimated {100 * estimate.gain:.1f} points, simulated {np.mean(gains):.1f} ± {error:.1f}"
    )


if __name__ == "__main__":
    compare("piw", error_nm=1, wind="270/12")
    compare("piw", error_nm=4, wind="270/12")
    compare("raft-deep", error_nm=4, wind="270/25")
