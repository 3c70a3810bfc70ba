import csv
import io

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.analysis.results import advance
from survsearch.case.grid import Grid
from survsearch.notation.times import format_iso
from survsearch.operations import path_edits
from survsearch.operations.examples import example
from survsearch.operations.new_case import blank_paper
from survsearch.reports.effort_table import effort_table
from survsearch.reports.model_inputs import cell_rows, listed_paths, model_lines, path_rows
from survsearch.reports.summary_csv import summary_csv
from tests.builders import case_with

SHARED_COLUMNS = (
    "reward_in_period,found_in_period,found_alive_in_period,"
    "cumulative_reward,cumulative_found,cumulative_found_alive,alive,expected_reward"
)


def summary_of(results):
    rows = list(csv.DictReader(io.StringIO(summary_csv(results).decode())))
    return {name: [row[name] for row in rows] for name in rows[0]}


def numbers(texts):
    return np.array(texts, float)


def test_a_grids_summary_has_the_papers_figures():
    summary = summary_of(advance(example("paper-1"), None))
    assert ",".join(summary) == f"period,effort,{SHARED_COLUMNS},stopping_time"
    assert summary["period"] == list("123456") and set(summary["stopping_time"]) == {"2"}
    assert numbers(summary["effort"]) == pytest.approx([1, 0.85, 0, 0, 0, 0], abs=0.005)
    assert numbers(summary["expected_reward"]) == pytest.approx(1.09, abs=0.005)
    assert numbers(summary["cumulative_reward"])[1:] == pytest.approx(1.09, abs=0.005)

    # A live find is worth 7, and period 1's effort costs 1 for certain.
    assert float(summary["reward_in_period"][0]) == pytest.approx(
        7 * float(summary["found_alive_in_period"][0]) - 1
    )
    assert float(summary["alive"][0]) == pytest.approx(0.75)


def test_a_charts_summary_is_that_of_its_orders():
    case = case_with(n_paths=100)
    results = advance(case, None)
    while results.lacks_tasking or results.lacks_outlook:
        results = advance(case, results)
    summary = summary_of(results)
    assert ",".join(summary) == f"period,time,search_hours,{SHARED_COLUMNS},pays_until"
    assert summary["time"][0] == format_iso(case.grid.chart.start)

    score = results.tasking.score
    assert float(summary["expected_reward"][0]) == pytest.approx(score.expected_reward, rel=1e-11)
    assert float(summary["cumulative_found"][-1]) == pytest.approx(score.probability_found)
    ordered_s = sum((order.end - order.start).total_seconds() for order in results.tasking.orders)
    assert numbers(summary["search_hours"]).sum() == pytest.approx(ordered_s / 3600)
    assert ((numbers(summary["search_hours"]) > 0) == (numbers(summary["found_in_period"]) > 0)).all()

    pays_until = results.outlook.pays_until
    assert set(summary["pays_until"]) == {format_iso(pays_until) if pays_until else ""}


def test_a_large_grids_effort_table_has_the_searched_cells_in_their_turn():
    case = path_edits.add_path(blank_paper(Grid(rows=8, columns=8, n_periods=2)), [40, 9])
    table = effort_table(allocate(case.with_value(np.full(2, 100.0))))
    assert [row.label for row in table.rows] == ["Cell 41", "Cell 10", "μ(t)", "Limit used"]
    assert [table.rows[0].text(period) for period in (0, 1)] == ["1.00", ""]
    assert [table.shade(row, 0) for row in range(4)] == pytest.approx([1, 0, 0, 0])


def test_only_the_cells_that_differ_are_listed():
    case = blank_paper(Grid(rows=60, columns=60, n_periods=2))
    assert cell_rows(case, 40) == []
    case = path_edits.paint(path_edits.paint(case, "death", slice(None), 0.1), "death", [6, 7, 8, 99], 0.025)
    assert cell_rows(path_edits.paint(case, "closed", [2], True), 40) == [
        ["Cells that differ", "Detection (a)", "Death (q)", "Cost (c)", "Closed"],
        ["3", "1", "10.0 %", "1", "closed"],
        ["7–9, 100", "1", "2.5 %", "1", ""],
        ["Every other cell", "1", "10.0 %", "1", ""],
    ]


def test_cells_that_have_no_room_in_the_list_are_counted():
    case = path_edits.paint(
        blank_paper(Grid(rows=3, columns=3, n_periods=2)), "cost", range(5), [2, 3, 4, 5, 6]
    )
    names = [row[0] for row in cell_rows(case, 2)[1:]]
    assert names[:2] == ["1", "2"] and names[2].startswith("3 more")


def test_of_many_paths_the_likeliest_are_listed():
    case = path_edits.set_path_values(example("paper-1"), "weight", range(4), [1, 4, 2, 3])
    rows = path_rows(case, listed_paths(case, 2))
    assert [row[:2] for row in rows[1:]] == [["Path 2", "40.0 %"], ["Path 4", "30.0 %"], ["2 more", "30.0 %"]]


def test_a_small_cost_is_written_as_odds():
    case = case_with(n_paths=30)
    case = case.changed(units=[case.units[0].with_craft(risk_per_hour=0.00005).changed(ceiling=0.9)])
    *_, unit = model_lines(case)
    assert "1 in 20,000 an hour" in unit.text and "ceiling 90 %" in unit.text


def test_a_summary_does_not_print_the_rounding_of_its_arithmetic():
    summary = summary_of(advance(example("paper-1"), None))
    assert summary["effort"][0] == "1"
    assert all(len(text.replace(".", "").strip("0")) <= 12 for texts in summary.values() for text in texts)
