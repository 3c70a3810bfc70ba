import numpy as np

from survsearch.drift.incident import EditedTracks
from survsearch.drift.starts.position import PositionStart
from tests.builders import MORNING, case_with


def change_incident(planner, fill):
    """Open the incident's form, let `fill` type in it, and make the plan."""
    planner.keys("F4")
    fill(planner.dialog)
    planner.press("Make the plan")
    return planner.settle().case


def test_a_starts_chance_of_being_alive_is_typed_in_per_cent_and_its_name_is_kept(planner):
    start = PositionStart(name="Mayday", points=((45, -20),), earliest=MORNING)
    planner.open(case_with(starts=(start,), n_paths=100))

    case = change_incident(
        planner, lambda dialog: planner.fill(dialog.starts.forms[0].shared, initial_survival="70 %")
    )
    assert case.incident.starts == (start.changed(initial_survival=0.7),)
    assert set(case.sampled.initial_survival) == {0.7}


def test_edited_tracks_outlast_a_new_wind_but_not_a_new_count_of_paths(planner):
    edited = EditedTracks(weight=np.arange(100), initial_survival=np.full(100, 0.5), search_object=[0] * 100)
    planner.open(case_with(n_paths=100, edited_tracks=edited))

    case = change_incident(planner, lambda dialog: planner.fill(dialog.weather, wind="180/20"))
    assert case.incident.wind.readings[0].speed_kn == 20
    assert case.incident.edited_tracks == edited

    case = change_incident(planner, lambda dialog: planner.fill(dialog.drift, n_paths="120"))
    assert case.incident.n_paths == 120
    assert case.incident.edited_tracks is None
