"""Files of each format version open whole in every later release."""

import json

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.analysis.results import Results
from survsearch.case.conditions import SomeConditions
from survsearch.case.derivation import first_grid, first_paths
from survsearch.case.file import dump_record, load_case, load_station, save_case
from survsearch.case.paths import SampledPaths
from survsearch.errors import no_tick
from survsearch.operations.incident_edits import IncidentEntry, with_incident
from survsearch.operations.opening import open_case
from survsearch.operations.weather_edits import with_weather
from survsearch.reports.log_lines import consequences
from survsearch.reports.remarks import remarks_on
from tests.builders import at, constant, figures_of, tasked
from tests.reference import DATA


def within(part, whole):
    """Whether all of a saved document is still there; a later version may hold more."""
    if isinstance(part, dict):
        return "zlib" in part or all(within(value, whole[key]) for key, value in part.items())
    return (
        all(map(within, part, whole)) and len(part) == len(whole) if isinstance(part, list) else part == whole
    )


def in_the_old_shape(case):
    """A charted case of today as the JSON of formats 1 and 2, which saved the grid's view and the paths."""
    today = case.model_dump(mode="json")
    today |= {name: getattr(case, name).model_dump(mode="json") for name in ("grid", "cells", "drawn")}
    today |= {"value": case.value.tolist(), "first_period": case.first_period, "stop_after": case.stop_after}
    today["sampled"] = case.sampled and case.sampled.model_dump(mode="json")
    today["flown"] = [search.model_dump(mode="json") for search in case.flown]
    if case.incident:
        shapes = {"position": "point", "voyage": "route", "area": "area"}
        starts = today["incident"]["starts"]
        today["incident"]["origins"] = [start | {"shape": shapes[start["kind"]]} for start in starts]
    return today


def saved_in(name, kind="scenario"):
    return json.loads((DATA / name).read_bytes())[kind]


def without_default_costs(saved):
    """A saved case, less the costs that nobody typed: those follow the release that opens it."""
    for unit in saved["units"]:
        if "risk_per_hour" in unit["craft"]["defaults"]:
            del unit["craft"]["risk_per_hour"]
    return saved


@pytest.mark.parametrize("name", ["v1-station.json", "v2-station.json"])
def test_a_stations_list_opens_whole(name):
    today = json.loads(dump_record(load_station(DATA / name), "station"))["station"]
    assert within(saved_in(name, "station"), today)


def test_a_plain_grid_opens_whole():
    today = json.loads(dump_record(load_case(DATA / "v1-grid.survsearch"), "scenario"))["scenario"]
    assert within(saved_in("v1-grid.survsearch"), today)


@pytest.mark.parametrize("name", ["v1-chart.survsearch", "v1-under-way.survsearch"])
def test_charts_of_format_1_open_whole(name):
    saved = without_default_costs(saved_in(name))
    del saved["incident"]["forecast_error"], saved["conditions"]["defaults"]
    del saved["conditions"]["sea_height_m"]
    assert within(saved, in_the_old_shape(load_case(DATA / name)))


def test_the_paths_of_format_1_stay_and_are_called_too_sure_until_they_are_drifted_again():
    old = open_case(DATA / "v1-under-way.survsearch")
    new = with_incident(old, IncidentEntry(old.incident, {}, old.objects, old.conditions), {}, no_tick)
    assert new.sampled.latitude[:, -1].std() > 1.1 * old.sampled.latitude[:, -1].std()
    said = [" ".join(remark.text for remark in remarks_on(Results(allocate(case)))) for case in (old, new)]
    assert "too sure" in said[0] and "too sure" not in said[1]


def test_files_of_format_1_mean_what_they_did():
    assert allocate(load_case(DATA / "v1-grid.survsearch")).belief.found_so_far == pytest.approx(
        0.321, abs=1e-3
    )
    tasking = tasked(load_case(DATA / "v1-chart.survsearch"))
    assert tasking.allocation.belief.found_so_far > 0.05 and any(order.locked for order in tasking.orders)


def test_an_incident_of_format_1_keeps_its_search_its_locked_areas_and_its_briefing():
    case = open_case(DATA / "v1-under-way.survsearch")
    tasking = tasked(case)
    assert tasking.allocation.belief.found_so_far == pytest.approx(0.22, abs=0.02)
    assert [(order.name, order.status, order.locked, order.corners[0]) for order in tasking.orders] == [
        ("A-2", "issued", False, (45.1296667, -20.1491667)),
        ("B-1", "proposed", True, (45.1075, -20.0753333)),
    ]
    assert (case.name, case.briefing.channels) == ("Yacht Ørn", "16, 67")


# What the release of format 2 gave as the finished searches' chance of a find.
FOUND_SO_FAR_IN_FORMAT_2 = {"v2-log.survsearch": 0.16434457, "v2-edited.survsearch": 0}


@pytest.mark.parametrize("name", FOUND_SO_FAR_IN_FORMAT_2)
def test_charts_of_format_2_open_whole(name):
    saved = without_default_costs(saved_in(name))
    before_news = saved.pop("before_news")
    case = open_case(DATA / name)
    assert within(saved, in_the_old_shape(case))
    assert within(before_news["grid"], first_grid(case).model_dump(mode="json"))


@pytest.mark.parametrize("name", FOUND_SO_FAR_IN_FORMAT_2)
def test_charts_of_format_2_keep_their_paths_even_once_saved_again(name, tmp_path):
    opened = open_case(DATA / name)
    save_case(opened, tmp_path / "case")
    reopened = open_case(tmp_path / "case")
    assert reopened == opened and reopened.grid == opened.grid
    assert reopened.sampled == opened.sampled and reopened.sampled.is_from_earlier_release
    paths = SampledPaths(**saved_in(name)["sampled"])
    assert paths.equals(opened.sampled, {"is_from_earlier_release", "start"})


@pytest.mark.parametrize("name", FOUND_SO_FAR_IN_FORMAT_2)
def test_the_finished_searches_of_format_2_are_worth_what_they_were(name):
    so_far = figures_of(open_case(DATA / name))["probability_found_so_far"]
    assert so_far == pytest.approx(FOUND_SO_FAR_IN_FORMAT_2[name], abs=1e-7)


def test_changed_defaults_are_told_of_once_and_a_typed_cost_is_kept(tmp_path):
    document = json.loads((DATA / "v2-log.survsearch").read_bytes())
    boat = document["scenario"]["units"][1]["craft"]
    boat["risk_per_hour"] = 0.00007
    boat["defaults"].remove("risk_per_hour")
    (tmp_path / "case").write_text(json.dumps(document))

    notes = []
    case = open_case(tmp_path / "case", notes)
    assert [unit.craft.risk_per_hour for unit in case.units] == [0.001, 0.00007]
    [note] = notes
    assert "survival times and the cost of an hour" in note

    save_case(case, tmp_path / "case")
    open_case(tmp_path / "case", notes)
    assert notes == [note]


def test_news_drifts_an_old_case_again_says_so_and_keeps_what_was_typed_for_its_tracks():
    old = open_case(DATA / "v2-edited.survsearch")
    new = with_weather(old, {"wind": constant("wind", "090/25")}, SomeConditions(), None, {})
    assert np.abs(new.sampled.longitude[:, -1] - old.sampled.longitude[:, -1]).mean() > 0.1
    assert new.sampled.weight == pytest.approx(old.sampled.weight)
    assert new.sampled.initial_survival.tolist() == [0.5] * 30 + [1] * 30
    assert "earlier release" in " ".join(consequences(old, new))


def test_a_chart_of_format_3_opens_whole_with_its_paths():
    case = open_case(DATA / "v3-log.survsearch")
    assert within(saved_in("v3-log.survsearch"), json.loads(dump_record(case, "scenario"))["scenario"])
    assert first_paths(case) == SampledPaths(**saved_in("v3-log.survsearch", "cache")["first"]["paths"])


@pytest.mark.parametrize(("name", "is_exercise"), [("Incident", False), ("Incident 100600Z JUN 26", True)])
def test_a_recent_case_of_format_2_says_what_it_is_taken_for(name, is_exercise, tmp_path, monkeypatch):
    document = json.loads((DATA / "v2-edited.survsearch").read_bytes())
    document["scenario"]["name"] = name
    (tmp_path / "case").write_text(json.dumps(document))
    monkeypatch.setattr("survsearch.case.case.utc_now", lambda: at(30))
    notes = []
    assert load_case(tmp_path / "case", notes).is_exercise == is_exercise
    assert ("taken to be an exercise" if is_exercise else "taken to be a real case") in notes[-1]


@pytest.mark.parametrize("example", ["flare", "overdue-yacht", "beacon", "tide-and-capsize"])
def test_every_kind_of_input_in_format_3_opens_whole(example):
    name = f"v3-{example}.survsearch"
    today = json.loads(dump_record(open_case(DATA / name), "scenario"))["scenario"]
    saved = saved_in(name)
    del saved["grid"]  # it is derived, and written only for other programs to read
    assert within(saved, today)
