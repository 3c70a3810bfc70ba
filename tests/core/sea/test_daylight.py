from datetime import UTC, datetime

from survsearch.notation.times import HOUR
from survsearch.sea.daylight import light_spans, moon_at


def test_the_light_matches_the_almanac():
    # Greenwich at midsummer: civil dawn 02:55, sunrise 03:43, sunset 20:21 and civil dusk 21:09 UTC.
    midnight = datetime(2026, 6, 21, tzinfo=UTC)
    spans = [
        (f"{start:%H:%M}", light) for start, _, light in light_spans(51.48, 0, midnight, midnight + 24 * HOUR)
    ]
    assert spans[1:] == [("03:00", "twilight"), ("03:45", "day"), ("20:20", "twilight"), ("21:05", "night")]
    winter = datetime(2026, 12, 21, tzinfo=UTC)
    assert [span[2] for span in light_spans(78, 15, winter, winter + 24 * HOUR)] == ["night"]


def test_the_moon_matches_the_almanac():
    # It is new on 9 December 2026, and full on the 24th.
    hours = [
        int(datetime(2026, 12, day, hour, tzinfo=UTC).timestamp() // 3600)
        for day, hour in ((9, 0), (24, 0), (24, 12))
    ]
    assert [moon_at(51.48, 0, hour) for hour in hours] == ["none", "bright", "none"]
