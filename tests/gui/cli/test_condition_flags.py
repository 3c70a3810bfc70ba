"""The conditions, the flotation and a sighting alive, from the command line."""

import json
import shlex

from survsearch.case.file import load_case
from survsearch_gui.cli import main

DRIFT = "drift --position 45N/20W --time '100600Z JUN 26' --wind 270/5 --hours 12 --paths 200"


def test_the_flags_win_over_a_lent_case_and_reach_the_outlook(tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)

    def run(line):
        capsys.readouterr()
        assert main(shlex.split(line)) == 0
        return capsys.readouterr().out

    run(f"{DRIFT} --object swimmer --water 22 --visibility 4 --sea 2 -o warm")
    run(f"{DRIFT} --object swimmer --like warm --water -1 --flotation lifejacket -o cold")
    case = load_case("cold")
    conditions = case.conditions
    assert (conditions.water_temperature_c, conditions.visibility_nm, conditions.sea_height_m) == (-1, 4, 2)
    assert conditions.defaults == ("wind_kn",)
    assert case.objects[0].flotation == "lifejacket" and "flotation" not in case.objects[0].defaults

    assert "seen alive" in run("log cold sighting --position 45N/20W --time 0800 --alive")
    outlook = json.loads(run("solve cold --json --outlook"))["outlook"]
    early, late = outlook["pays_until_range"]
    assert "2026-06-10T08" < early <= outlook["pays_until"] <= late < "2026-06-12"
