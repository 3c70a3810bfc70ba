"""A portal's export holds many buoys, of which few bear on a case."""

import pytest

from survsearch.drift.buoy import Buoy
from survsearch.errors import InputError
from survsearch.operations.buoy_edits import with_buoys
from tests.builders import case_with
from tests.core.drift.test_learning import northward


def test_one_line_says_which_buoy_was_used_and_how_many_were_not():
    case = case_with(n_paths=50, hours=6)
    near = Buoy(name="Near", **northward([0.4] * 4)._asdict())
    far = [near.changed(name=f"Far {number}", latitude=near.latitude + 5) for number in range(60)]

    note = with_buoys(case, [*far, near]).note
    assert note.startswith("Used buoy Near. The other 60 were not used. For example, buoy Far 0 is")
    with pytest.raises(InputError, match="none of its 2 buoys"):
        with_buoys(case, far[:2])
