"""The sentence on what to do next, through the life of a case."""

from dataclasses import replace
from datetime import timedelta

import pytest

from survsearch.analysis.results import advance
from survsearch.case.grid import Grid
from survsearch.operations.examples import example
from survsearch.operations.log_edits import with_clock, with_found
from survsearch.operations.new_case import blank_paper
from survsearch.operations.order_edits import issued
from survsearch.operations.path_edits import paint
from survsearch.reports.next_step import next_step


def planned(case):
    return advance(case, advance(case, None))


def test_a_plain_grid_asks_for_a_path_and_then_says_when_to_stop():
    assert next_step(blank_paper(Grid(rows=2, columns=2, n_periods=2)), None).startswith("Draw a path")
    case = example("paper-1")
    assert next_step(case, None) == ""
    assert next_step(case, None, is_refused=True).startswith("There is no plan. Correct the case")
    assert next_step(case, planned(case)).endswith("stop after period 2.")
    dear = paint(case, "cost", slice(None), 1000)
    assert next_step(dear, planned(dear)).endswith("no search pays.")


@pytest.fixture(scope="module")
def flare():
    return planned(example("flare"))


def test_an_order_is_issued_then_reported_and_a_find_recalls_its_unit(flare):
    first = flare.tasking.orders[0]
    assert next_step(flare.allocation.case, flare) == "Issue A-1 to Lifeboat, to start at 03:15Z."

    out = issued(flare.tasking, [first])
    nothing_else = replace(flare, tasking=replace(flare.tasking, orders=[]))
    assert next_step(out, nothing_else) == f"Wait for the report of A-1, which ends at {first.end:%H:%M}Z."

    later = with_clock(out, first.end + timedelta(minutes=20))
    assert next_step(later, None) == "Report A-1, which ended 20 min ago."

    found = with_found(out, first.start, first.route[0])
    assert next_step(found, None) == "Recall Lifeboat: the survivor is found."
