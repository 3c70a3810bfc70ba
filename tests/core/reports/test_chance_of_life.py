"""The chance of being alive, on each survival curve, against the closed form."""

import re

from survsearch.allocation.allocation import allocate
from survsearch.operations.log_edits import with_clock
from survsearch.reports.whereabouts import chance_of_life
from tests.builders import at, case_with, unit_on


def test_the_range_is_what_the_likely_and_hopeful_curves_give():
    case = case_with(unit_on("helicopter", (13, 14)), n_paths=40, hours=48)
    case = case.changed(objects=[case.objects[0].changed(half_life_h=24)])

    text = chance_of_life(allocate(with_clock(case, at(12.25))))

    medians_h = [24, 24, 48]  # a typed time is the likely one, and twice that is hopeful
    printed_pct = [int(number) for number in re.findall(r"(\d+) %", text)]
    assert printed_pct == [round(100 * 0.5 ** ((12.25 / median_h) ** 1.5)) for median_h in medians_h]
