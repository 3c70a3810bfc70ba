import pytest

from survsearch.errors import InputError
from survsearch.sea.places import from_nearest_town, position_or_town


def test_a_position_is_told_from_a_town():
    # The Eddystone light is 12 NM south-south-west of Plymouth.
    assert from_nearest_town((50.18, -4.265)) == "12 NM S of Plymouth"


def test_a_name_means_the_nearest_town_of_that_name():
    assert position_or_town("plymouth", (42, -70))[1] == pytest.approx(-70.67, abs=0.01)
    assert position_or_town("Tromso", (70, 18)) == pytest.approx((69.65, 18.96), abs=0.01)
    with pytest.raises(InputError, match="type its position"):
        position_or_town("Plymouth", (-30, 20))
