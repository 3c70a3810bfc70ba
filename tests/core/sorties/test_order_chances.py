"""The chances that an order prints agree with each other."""

import re

import numpy as np
import pytest

from survsearch.reports.headline import tasking_figures
from survsearch.search.score import RouteChances
from survsearch.sorties.order_chances import chance_facts
from tests.builders import case_with, tasked, unit_on


def test_the_printed_poc_times_the_printed_pod_is_the_printed_pos():
    for poc, pod in np.random.default_rng(0).uniform(0.01, 0.99, (5000, 2)):
        facts = chance_facts(RouteChances(poc, pod, poc * pod, 0))
        printed = {label: int(re.search(r"\d+", facts[label]).group()) for label in ("POC", "POD", "POS")}
        assert abs(printed["POC"] - 100 * poc) < 1 and abs(printed["POD"] - 100 * pod) < 1
        if facts["POS"] != "< 1 %":
            assert abs(printed["POC"] * printed["POD"] / 100 - printed["POS"]) <= 0.5


def test_each_object_has_its_own_chance_and_they_average_to_the_whole():
    units = unit_on("helicopter", (3, 4)), unit_on("patrol-vessel", (2, 5))
    tasking = tasked(case_with(*units, objects=("raft-deep", "piw-survival-suit")))
    for order in tasking.orders:
        chances = order.chances
        if_raft, if_suit = chances.pos_if_object.values()
        assert if_raft > 2 * if_suit
        assert (if_raft + if_suit) / 2 == pytest.approx(chances.pos, abs=0.005)
        assert chances.poc * chances.pod == pytest.approx(chances.pos) and max(chances.poc, chances.pod) <= 1
        assert "% if life raft" in order.facts["POS by object"]

    found = [int(figure) for figure in re.findall(r"(\d+) %", tasking_figures(tasking)["Found, by object"])]
    assert np.mean(found) == pytest.approx(100 * tasking.score.probability_found, abs=1)
