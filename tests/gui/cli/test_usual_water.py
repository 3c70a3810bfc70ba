"""The water's temperature where the command line does not give it, or gives an odd one."""

import shlex

import pytest

from survsearch.case.file import load_case
from survsearch.reports.inputs import situation_lines
from survsearch_gui.cli import main

DRIFT = "drift --time '100600Z FEB 26' --wind 270/5 --hours 3 --paths 50 --object piw -o case"


@pytest.fixture
def drift(tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)

    def run(flags):
        assert main(shlex.split(f"{DRIFT} {flags}")) == 0
        return capsys.readouterr()

    return run


def test_the_water_off_greenland_is_cold_and_marked_as_usual(drift):
    assert "usual here in February" in drift("--position 59N/44W").out
    case = load_case("case")
    assert case.conditions.water_temperature_c < 5
    assert "usual here in February" in str(list(situation_lines(case)))


def test_an_odd_temperature_and_a_lake_are_warned_of(drift):
    assert "is usual here" in drift("--position 59N/44W --water 15").err
    assert "--water" in drift("--position 1S/33E").err
