"""A sighting that is marked "seen alive", against the closed form of its conditional curve."""

import numpy as np
import pytest

from survsearch.drift.starts.position import PositionStart
from survsearch.errors import InputError
from survsearch.operations.log_edits import with_clue
from survsearch.reports.log_lines import entry_text
from survsearch.search.belief import chart_belief
from survsearch.search.scene import Scene
from tests.builders import MORNING, at, case_with


def sighted(median_h, credibility, initial_survival=1.0, **kind):
    start = PositionStart(
        points=((45, -20),), error_nm=2, earliest=MORNING, initial_survival=initial_survival
    )
    case = case_with(objects=["piw"], starts=(start,), n_paths=400)
    case = case.changed(objects=[case.objects[0].changed(half_life_h=median_h)])
    return with_clue(case, at(6), Scene.of(case).datum_at(at(6)), 0.5, credibility, is_alive=True, **kind)


def test_a_certain_sighting_restarts_the_chance_at_one_with_the_exposure_so_far():
    case = sighted(12, 1, initial_survival=0.4)
    alive = chart_belief(case).paths.alive
    assert alive[5] == pytest.approx(1)
    assert alive[11] == pytest.approx(0.5 ** (1 - 0.5**1.5))
    assert "seen alive" in entry_text(case, case.log.entries[-1])


def test_someone_seen_long_after_all_hope_is_not_written_off_at_once():
    alive = chart_belief(sighted(1, 1)).paths.alive
    assert alive[[5, 6], 0] == pytest.approx([1, 0.5 ** (2**1.5 - 1)])


def test_a_doubtful_sighting_raises_the_paths_that_agree_by_its_credibility():
    belief = chart_belief(sighted(1, 0.6))
    alive = belief.paths.alive
    assert belief.probability @ alive[5] == pytest.approx(0.6, abs=0.01)
    assert alive[5].max() > 0.8 > 0.01 > alive[5].min()
    assert np.diff(alive, axis=0).max() <= 0


def test_debris_cannot_be_alive():
    with pytest.raises(InputError, match="only a sighting"):
        sighted(1, 1, debris="debris")
