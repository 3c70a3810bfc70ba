"""The remarks on sorties that are not worth their risk, and on a closed case."""

import pytest

from survsearch.analysis.results import Results
from survsearch.operations.log_edits import with_found
from survsearch.operations.order_edits import issued
from survsearch.reports.headline import headline
from survsearch.reports.remarks import cautions, remarks_on
from tests.builders import at, case_with, tasked, unit_on

NOT_WORTH_IT = "These sorties cost more than they are likely to save."


def results_of(case):
    tasking = tasked(case)
    return Results(tasking.allocation, tasking)


def not_worth_it(results):
    return [remark for remark in cautions(results) if remark.text.startswith(NOT_WORTH_IT)]


@pytest.fixture(scope="module")
def open_case():
    helicopter = unit_on("helicopter", (2, 2.5), (6, 6.5))
    return results_of(case_with(helicopter, unit_on("patrol-vessel", (3, 5)), error_nm=8, n_paths=300))


def test_a_required_sortie_that_risks_more_than_it_saves_is_warned_of():
    case = case_with(unit_on("helicopter", (2, 3), risk_per_hour=0.9), error_nm=30, n_paths=300)
    [(sortie, _reason)] = tasked(case).left_out
    results = results_of(case.changed(required=(sortie.key,)))
    assert results.tasking.score.expected_reward < 0
    [remark] = not_worth_it(results)
    assert (remark.topic, remark.is_warning, remark.remedy) == ("sorties", True, "incident")


def test_a_reward_of_zero_or_more_is_not_warned_of(open_case):
    assert open_case.tasking.score.expected_reward > 0
    assert not_worth_it(open_case) == []

    no_orders = results_of(case_with(unit_on("helicopter", (2, 3), risk_per_hour=0.9), error_nm=30))
    assert no_orders.tasking.score.expected_reward == 0
    assert not_worth_it(no_orders) == []


def test_a_closed_case_says_where_it_ended_and_recalls_each_unit_once(open_case):
    tasking = open_case.tasking
    helicopter_orders = [order for order in tasking.orders if order.sortie.unit.name == "Helicopter"]
    assert 2 == len(helicopter_orders) < len(tasking.orders)
    results = results_of(with_found(issued(tasking, helicopter_orders), at(1), (45.0, -20.0)))

    closed, recall = cautions(results)
    assert closed.text.startswith("The case is closed: found at 45-00.0N/020-00.0W at 10 Jun 07:00")
    assert "inside the 10 % outline" in closed.text
    assert not closed.is_warning
    assert (recall.text, recall.is_warning) == ("Recall Helicopter.", True)
    assert remarks_on(results, "stop") == []
    assert headline(results)["Pays until (T*)"] == "Case closed"


def test_a_closed_case_with_no_unit_out_has_no_warning(open_case):
    assert any(remark.is_warning for remark in cautions(open_case))
    results = results_of(with_found(open_case.allocation.case, at(1), (46.0, -20.0)))
    [closed] = cautions(results)
    assert "outside the 99 % outline" in closed.text
    assert not closed.is_warning
