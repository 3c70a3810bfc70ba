"""A file that is only too large is not called damaged."""

import json

import pytest

from survsearch.case.file import dump_record, load_case, load_station
from survsearch.case.units import CraftUnit, Station
from survsearch.errors import InputError
from survsearch.operations.examples import example


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda case: case.update(units=case["units"][:1] * 41), "over a limit: too many units.* 40"),
        (lambda case: case["grid"].update(n_periods=501), "over a limit: .*too many periods"),
        (lambda case: case["grid"].update(rows=10**6), "over a limit: .*too many cells"),
        (lambda case: case.update(name="x" * 201), "over a limit: name"),
        (lambda case: case["grid"].update(rows=-1), "damaged"),
    ],
)
def test_a_case_is_over_a_limit(tmp_path, change, message):
    document = json.loads(dump_record(example("paper-1"), "scenario"))
    change(document["scenario"])
    (tmp_path / "case").write_text(json.dumps(document))
    with pytest.raises(InputError, match=message):
        load_case(tmp_path / "case")


def test_a_station_is_over_its_limit(tmp_path):
    document = json.loads(dump_record(Station(units=[CraftUnit.preset("small-boat")]), "station"))
    document["station"]["units"] *= 201
    (tmp_path / "station").write_text(json.dumps(document))
    with pytest.raises(InputError, match="over a limit: too many units"):
        load_station(tmp_path / "station")
