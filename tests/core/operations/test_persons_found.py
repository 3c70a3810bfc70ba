"""Some of the persons are found, and the search goes on for the rest."""

import numpy as np
import pytest

from survsearch.analysis.results import Results
from survsearch.errors import InputError
from survsearch.operations.log_edits import retracted, with_persons_found
from survsearch.reports.log_papers import sitrep
from survsearch.reports.model_inputs import model_lines
from survsearch.reports.persons import persons_text
from tests.builders import at, case_with, tasked, unit_on


def test_the_search_goes_on_near_them_for_the_rest():
    case = case_with(unit_on("helicopter", (5, 6)), error_nm=8).changed(n_persons=3)
    then = np.abs(case.sampled.time_s - at(3).timestamp()).argmin()
    northern = np.argsort(case.sampled.latitude[:, then])[-len(case.sampled) // 10]
    where = (float(case.sampled.latitude[northern, then]), float(case.sampled.longitude[northern, then]))

    after = with_persons_found(case, at(3), where, 2)
    assert not after.log.found and persons_text(after) == "1 of 3 persons still missing"
    tasking = tasked(after)
    assert tasking.allocation.belief.value[0] == 1
    report = repr(sitrep(Results(tasking.allocation, tasking), tasking))
    assert "2 persons found. The search goes on" in report and "and not found" not in report
    mean_latitude = np.average(after.sampled.latitude[:, then], weights=after.shares())
    assert abs(mean_latitude - where[0]) * 60 < 1

    assert retracted(after, 1).n_missing == 3
    assert with_persons_found(after, at(4), where, 1).log.found
    with pytest.raises(InputError, match="1 person missing"):
        with_persons_found(after, at(4), where, 2)
    with pytest.raises(ValueError, match="already found"):
        after.changed(n_persons=2)


def test_the_stated_worth_of_a_find_counts_the_persons():
    case = case_with(unit_on("helicopter", (5, 6)), n_paths=40).changed(n_persons=3)
    stated = {line.label: line.text for line in model_lines(case)}
    assert stated["Worth of a find (R)"] == "1, times the 3 persons who are missing"
