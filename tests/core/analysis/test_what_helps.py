from dataclasses import replace

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.analysis.variants import best_effort
from survsearch.analysis.what_helps.buoy_worth import datum_buoy
from survsearch.analysis.what_helps.more_time import earlier_start, one_more_trip
from survsearch.analysis.what_helps.prices import prices_of, with_idle_searcher
from survsearch.analysis.what_helps.ranking import what_would_help
from survsearch.analysis.what_helps.spare_units import BOATS, HELICOPTERS, spare_of
from survsearch.case.units import CraftUnit, Window
from survsearch.drift.forecast_error import NO_ERROR, ForecastError
from survsearch.errors import Cancelled, InputError, no_tick
from survsearch.notation.times import HOUR
from survsearch.operations.log_edits import with_clock, with_found
from survsearch.operations.new_case import from_tracks
from survsearch.operations.order_edits import issued
from survsearch.solver.outcome import score_entries
from tests.builders import at, based, case_with, tasked, unit_on

OFF_DEVON = (49.9, -4.2)


def person_with(*units, **incident):
    return case_with(*units, objects=("piw",), **{"error_nm": 1} | incident)


@pytest.fixture(scope="module")
def two_sorties():
    return tasked(person_with(unit_on("helicopter", (2, 2.25), (6, 7))))


@pytest.mark.parametrize("hour", [4, 6])  # with nobody on scene, and beside the helicopter
def test_the_price_of_an_hour_is_the_solvers_finite_difference(two_sorties, hour):
    allocation = two_sorties.allocation
    boat = CraftUnit.preset("small-boat")
    span = Window(start=at(3), end=at(9))
    period = int(allocation.case.grid.chart.periods_to(at(hour)))
    idle = with_idle_searcher(allocation, boat, span)
    extra_h = 0.01
    limit = idle.limit.copy()
    limit[-1, period] = extra_h

    def best_reward(layout):
        guess = np.vstack([allocation.entry_effort, np.zeros(len(layout.cell))])
        return score_entries(layout, best_effort(layout, guess, no_tick, 0)).expected_reward

    slope = (best_reward(replace(idle, limit=limit)) - best_reward(idle)) / extra_h
    price = prices_of(allocation, boat, span).per_hour[period]
    assert price > 0
    assert price * allocation.belief.value[period] == pytest.approx(slope, rel=0.05)


def test_a_spares_gain_is_what_the_headline_shows_once_it_is_added():
    case = person_with(unit_on("helicopter", (3, 4)), hours=4)
    before = tasked(case)
    spare = one_more_trip(before, "", HELICOPTERS, no_tick)
    after = tasked(case.changed(units=(*case.units, unit_on("helicopter", (3, 4), name="Second"))))
    rise = after.score.probability_found_alive - before.score.probability_found_alive
    assert rise > 0.02
    assert spare.gain == pytest.approx(rise, abs=0.01)


def test_an_earlier_start_gains_what_the_headline_shows_once_it_is_typed():
    before = tasked(person_with(unit_on("helicopter", (4, 5))))
    after = tasked(before.allocation.case.changed(units=[unit_on("helicopter", (3, 4))]))
    rise = after.score.probability_found_alive - before.score.probability_found_alive
    assert rise > 0.02
    assert earlier_start(before, no_tick).gain == pytest.approx(rise, abs=0.01)


def test_nobody_sets_out_before_the_incident():
    tasking = tasked(person_with(based("helicopter", (50.4, -4.1), 3, n_trips=1), position=OFF_DEVON))
    earlier = earlier_start(tasking, no_tick)
    assert earlier.gain is None
    assert "before the incident" in earlier.detail


def test_a_spare_that_can_see_nothing_gains_nothing(two_sorties):
    case = two_sorties.allocation.case
    blind = unit_on("small-boat", (1, 3), day_width_nm={"piw": 0}, night_width_nm={"piw": 0})
    tasking = tasked(case.changed(units=(*case.units, blind)))
    assert one_more_trip(tasking, "", BOATS, no_tick).gain == pytest.approx(0, abs=1e-9)


def test_the_usual_units_need_time_to_come_from_the_shore():
    in_mid_ocean = case_with(unit_on("fixed-wing", (3, 4)))
    assert spare_of(in_mid_ocean, HELICOPTERS) is None
    ship = spare_of(in_mid_ocean, BOATS)
    assert ship.unit.craft.platform == "patrol-vessel"
    assert ship.soonest - in_mid_ocean.began > 24 * HOUR


def test_a_buoy_gains_only_where_the_current_is_in_doubt(two_sorties):
    assert datum_buoy(two_sorties, no_tick).gain > 0.03
    units = two_sorties.allocation.case.units
    nearly_known = ForecastError(fast_current_kn=0.001, slow_current_kn=0.001)
    assert datum_buoy(tasked(person_with(*units, forecast_error=nearly_known)), no_tick).gain < 0.005
    assert datum_buoy(tasked(person_with(*units, forecast_error=NO_ERROR)), no_tick).gain is None


def test_a_buoy_needs_a_later_sortie_that_is_not_yet_issued(two_sorties):
    all_issued = tasked(issued(two_sorties, two_sorties.orders))
    buoy = datum_buoy(all_issued, no_tick)
    assert buoy.gain is None
    assert "No later sortie" in buoy.detail


def test_a_running_case_is_ranked_from_its_own_now(two_sorties):
    case = with_clock(issued(two_sorties, two_sorties.orders[:1]), at(2.1))
    helps = what_would_help(tasked(case))
    gains = [one.gain for one in helps if one.gain is not None]
    assert gains == sorted(gains, reverse=True)
    assert min(gains) > 0.01
    assert next(one for one in helps if "buoy" in one.change).detail.endswith("now")
    assert spare_of(case, HELICOPTERS).soonest >= at(3)


def test_imported_paths_get_every_line_but_the_buoys(two_sorties):
    own = two_sorties.allocation.case
    imported = from_tracks(own.sampled.as_tracks(), "model.nc", like=own)
    gains = {one.change: one.gain for one in what_would_help(tasked(imported))}
    assert gains["A datum buoy"] is None
    assert gains["One more helicopter sortie"] > 0.01


def test_a_closed_case_is_refused(two_sorties):
    closed = with_found(two_sorties.allocation.case, at(3), (45.0, -20.0))
    with pytest.raises(InputError, match="closed"):
        what_would_help(replace(two_sorties, allocation=allocate(closed)))


def test_the_list_can_be_cancelled(two_sorties):
    def cancel(share_done):
        raise Cancelled

    with pytest.raises(Cancelled):
        what_would_help(two_sorties, cancel)
