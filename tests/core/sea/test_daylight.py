from datetime import UTC, datetime

from survsearch.notation.times import HOUR


def test_daylight_matches_the_almanac():
    # Greenwich at midsummer: sunrise 03:43 and sunset 20:21 UTC.
    midnight = datetime(2026, 6, 21, tzinfo=UTC)
    [(rise, fall)] = [span[:2] for span in day_and_night(51.48, 0, midnight, midnight + 24 * HOUR) if span[2]]
    assert (f"{rise:%H:%M}", f"{fall:%H:%M}") == ("03:45", "20:20")
    winter = datetime(2026, 12, 21, tzinfo=UTC)
    assert [span[2] for span in day_and_night(78, 15, winter, winter + 24 * HOUR)] == [False]
