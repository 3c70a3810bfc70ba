import json

import numpy as np
import pytest

from survsearch import InputError
from survsearch.case.file import dump_record, load_case
from survsearch.drift.clues import Clue
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.pair import Flows
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.incident import EditedTracks, Incident
from survsearch.drift.simulation import News, drift
from survsearch.drift.starts.area import AreaStart
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.voyage import VoyageStart
from tests.builders import MORNING, at, case_with, incident_at
from tests.reference import DATA

TRIANGLE = ((46, -20), (46, -19), (47, -19))
SOUTH = PositionStart(points=((45, -20),), error_nm=3, earliest=MORNING, initial_survival=0.9)
NORTH = PositionStart(points=((47, -20),), error_nm=3, earliest=MORNING, initial_survival=0.4)
VOYAGE = VoyageStart(points=((0, 0), (0, 1), (3, 1)), error_nm=0, earliest=MORNING, latest=at(4))
AREA = AreaStart(points=TRIANGLE, error_nm=0, earliest=MORNING)


def edited_tracks(search_object):
    n_paths = len(search_object)
    return EditedTracks(
        weight=np.arange(n_paths), initial_survival=np.linspace(0, 1, n_paths), search_object=search_object
    )


def test_a_voyage_releases_each_path_where_the_craft_was_at_its_time():
    releases = VOYAGE.sample(300, np.random.default_rng(0))
    hours = (releases.time_s - MORNING.timestamp()) / 3600
    assert releases.longitude == pytest.approx(hours.clip(max=1), abs=0.02)
    assert releases.latitude == pytest.approx((hours - 1).clip(min=0), abs=0.02)


def test_only_an_areas_outline_is_closed():
    assert AREA.sketch().outlines == [(*TRIANGLE, TRIANGLE[0])]
    assert VOYAGE.sketch().outlines == [VOYAGE.points]


def test_a_starts_words_give_its_name_and_any_doubt_that_the_survivor_was_alive():
    assert str(AREA).startswith("area 46-00.0N/020-00.0W, ")
    assert str(VOYAGE).startswith("route ")
    assert str(VOYAGE).endswith("± 0 NM at 100600Z JUN 26 to 101000Z JUN 26")
    assert str(NORTH.changed(name="Flare")) == (
        "Flare: 47-00.0N/020-00.0W ± 3 NM at 100600Z JUN 26 (alive at first 40 %)"
    )


@pytest.mark.parametrize(
    ("start_type", "n_points", "cause"),
    [(PositionStart, 2, "exactly one"), (VoyageStart, 1, "two or more"), (AreaStart, 2, "three or more")],
)
def test_each_kind_needs_its_own_count_of_points(start_type, n_points, cause):
    with pytest.raises(InputError, match=cause):
        start_type(points=TRIANGLE[:n_points], earliest=MORNING)


def test_starts_and_edited_tracks_come_back_from_json_as_they_were():
    starts = (SOUTH.changed(name="Mayday"), VOYAGE, AREA)
    incident = incident_at(starts=starts, n_paths=3, edited_tracks=edited_tracks([0, 0, 0]))
    saved = json.loads(incident.model_dump_json())
    assert [start["kind"] for start in saved["starts"]] == ["position", "voyage", "area"]
    assert Incident.model_validate(saved) == incident


@pytest.mark.parametrize(("shape", "start_type"), [("route", VoyageStart), ("area", AreaStart)])
def test_an_origin_of_format_2_opens_as_a_start_of_its_kind(shape, start_type, tmp_path):
    document = json.loads((DATA / "v2-log.survsearch").read_bytes())
    document["scenario"]["incident"]["origins"][0] |= {"shape": shape, "points": TRIANGLE}
    path = tmp_path / "old.survsearch"
    path.write_text(json.dumps(document))

    case = load_case(path)
    assert type(case.incident.starts[0]) is start_type
    assert json.loads(dump_record(case, "scenario"))["version"] == 3


def test_a_cases_paths_have_their_starts_chance_of_being_alive():
    sampled = case_with(starts=(SOUTH, NORTH), n_paths=100).sampled
    is_north = sampled.latitude[:, 0] > 46
    assert set(sampled.initial_survival[is_north]) == {0.4}
    assert set(sampled.initial_survival[~is_north]) == {0.9}


def test_the_copies_drawn_for_a_sighting_keep_their_start_and_its_chance_of_being_alive():
    incident = incident_at(starts=(SOUTH, NORTH), wind="calm", current="none", hours=3)
    flows = Flows(FirstAvailable(incident.wind), FirstAvailable(incident.current))
    sighting = Clue("the sighting", at(2).timestamp(), (47, -20), error_nm=0.2, credibility=0.8, leeway=None)
    drifted = drift(incident, ["piw"], news=News(flows, at(3).timestamp(), (), [sighting]))

    is_north = drifted.tracks.latitude[:, 0] > 46
    assert len(is_north) > incident.n_paths
    assert np.array_equal(drifted.start == 1, is_north)
    assert np.array_equal(drifted.initial_survival, np.where(is_north, 0.4, 0.9))
    assert drifted.weight[is_north].sum() == pytest.approx(0.8 + 0.2 / 2)


def test_edited_tracks_replace_what_is_dealt_and_drift_as_their_own_object():
    edited = edited_tracks(np.repeat([0, 1], 100))
    incident = incident_at(wind="270/30", error_nm=0, n_paths=200, forecast_error=NO_ERROR)
    drifted = drift(incident.changed(edited_tracks=edited), ["piw", "raft-no-ballast"])

    assert np.array_equal(drifted.weight, edited.weight)
    assert np.array_equal(drifted.initial_survival, edited.initial_survival)
    assert np.array_equal(drifted.search_object, edited.search_object)
    east_deg = drifted.tracks.longitude[:, -1] + 20
    assert east_deg[100:].mean() > 2 * east_deg[:100].mean()


def test_edited_tracks_must_fit_the_paths_and_the_objects():
    with pytest.raises(InputError, match="weight has 2 values, but 3 are needed"):
        incident_at(n_paths=3, edited_tracks=edited_tracks([0, 1]))

    incident = incident_at(n_paths=3, edited_tracks=edited_tracks([0, 1, 1]))
    with pytest.raises(InputError, match="object 2, which the case does not have"):
        drift(incident, ["piw"])
    [note] = drift(incident, ["piw", "skiff", "raft-deep"]).tracks.notes
    assert note.startswith("No path belongs to object 3")


def test_edited_tracks_are_taken_over_only_for_the_same_starts_and_count_of_paths():
    plain = incident_at(starts=(SOUTH,), n_paths=2)
    earlier = plain.changed(edited_tracks=edited_tracks([0, 0]))
    assert plain.changed(hours=20).with_edited_tracks_of(earlier).edited_tracks == earlier.edited_tracks
    assert plain.changed(n_paths=3).with_edited_tracks_of(earlier).edited_tracks is None
    assert plain.changed(starts=(NORTH,)).with_edited_tracks_of(earlier).edited_tracks is None
