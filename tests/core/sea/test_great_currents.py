import pytest

from survsearch.sea.great_currents import great_current_at


@pytest.mark.parametrize(
    ("position", "name"),
    [
        ((26.0, -79.8), "Florida Current"),
        ((35.0, -75.0), "Gulf Stream"),
        ((33.0, 135.8), "Kuroshio"),
        ((-33.3, 28.3), "Agulhas Current"),
        ((-28.6, 153.9), "East Australian Current"),
        ((37.0, -76.1), None),  # Chesapeake Bay
        ((27.6, -82.7), None),  # Tampa Bay
        ((35.5, 139.85), None),  # Tokyo Bay
        ((-33.85, 151.25), None),  # Sydney Harbour
        ((56.0, 3.0), None),
        ((0.0, 180.0), None),
    ],
)
def test_the_great_currents_hold_their_streams_and_not_the_bays_beside_them(position, name):
    assert great_current_at(position) == name
