import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case.objects import SearchObject
from survsearch.search.survival import survival_of
from tests.builders import case_with

RAFT, PERSON = SearchObject.of_kind("raft-deep"), SearchObject.of_kind("piw")


def test_survival_follows_its_source_and_says_when_it_cannot():
    unaided = PERSON.changed(flotation="none")
    hours = [survival_of(unaided, water).half_life_h for water in (5, 10, 15)]
    assert hours == pytest.approx([3.6, 5.7, 9.0], abs=0.05)
    assert "outside" in survival_of(unaided, 1).warning
    assert "assumption" in survival_of(RAFT, 15).source


def test_half_survive_the_typed_time():
    case = case_with().changed(objects=(RAFT.changed(half_life_h=6),))
    assert allocate(case).alive[[5, 11]] == pytest.approx([0.5, 0.25])
