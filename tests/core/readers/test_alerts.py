"""Pasted alerts are read as they were meant, or are refused with the cause."""

import textwrap
from datetime import UTC, datetime

import numpy as np
import pytest
from pyproj import Geod

from survsearch.errors import InputError
from survsearch.readers.alerts.reading import starts_from
from survsearch.readers.alerts.timing import Reference
from tests.alert_texts import ais, message, signed

NOW = datetime(2026, 9, 14, 3, 0, tzinfo=UTC)
PAIR = "DOPPLER A - 57 54.0 N 009 36.0 W PROB 70 PERCENT\nDOPPLER B - 58 30.0 N 014 00.0 W PROB 30 PERCENT"
CALL = "$CDDSC,12,3380400790,12,06,00,1423108312,2019,,,S,E*6A"
EXPANSION = "$CDDSE,1,1,A,3380400790,00,45894494*1B"
PERSON = "!AIVDM,1,1,,A,1>O5e@>P00OD3P0Q8G80000uP000,0*43"
NEW_LAYOUT = """1. DISTRESS COSPAS-SARSAT POSITION UPDATE ALERT
2. MSG NO 00192 XXMCC REF 12345
3. BEACON MESSAGE INFORMATION
 BEACON TYPE SGB - PLB SERIAL NO 00042
 HEX ID 9934039823D0 00000000000
 GNSS POSITION PROVIDED BY INTERNAL DEVICE
4. ALERT POSITION INFORMATION
 DETECTED AT 14 SEP 26 013005 UTC BY MEOSAR
 ALERT LAST DETECTED AT 14 SEP 26 014500 UTC
 GNSS - 35 10.20 S 179 59.50 W
 TIME OF GNSS POSITION UPDATE: 14 SEP 26 0125 UTC
 MCC REFERENCE - 35 10.0 S 179 59.0 E
 DOA - 35 11.0 S 179 58.0 E ESTIMATED ERROR 003 NMS
5. OTHER INFORMATION
 DETECTION FREQUENCY 406.0500 MHZ
END OF MESSAGE"""


def read(text, given=None):
    return starts_from(text, Reference(NOW, given))


def told(starts):
    return " ".join(starts[0].advice())


def quoted(text, width=34):
    return "Subject: DISTRESS COSPAS-SARSAT ALERT\n" + textwrap.indent(textwrap.fill(text, width), "> > ")


@pytest.mark.parametrize("spoil", [str, str.lower, quoted, lambda text: text.replace("\n", "\r\n") * 2])
def test_a_doppler_pair_makes_two_starts(spoil):
    a, b = read(spoil(message(PAIR)))
    assert a.points[0] == pytest.approx((57.9, -9.6))
    assert b.points[0] == pytest.approx((58.5, -14))
    assert (a.weight, b.weight) == pytest.approx((0.7, 0.3))
    assert a.earliest == datetime(2026, 9, 14, 1, 30, tzinfo=UTC)
    assert (a.beacon, a.usual_object) == ("hex ID 1D0E4E9142FFBFF", "raft-deep")


def test_a_doppler_start_has_95_per_cent_within_5_km():
    drawn = read(message(PAIR))[0].sample(20_000, np.random.default_rng(1))
    *_, metres = Geod(ellps="WGS84").inv(drawn.longitude, drawn.latitude, [-9.6] * 20_000, [57.9] * 20_000)
    assert np.mean(np.array(metres) < 5000) == pytest.approx(0.95, abs=0.006)


@pytest.mark.parametrize("spoil", [str, quoted])
def test_the_new_layout_gives_the_finest_position_and_the_detections_time(spoil):
    [start] = read(spoil(NEW_LAYOUT))
    assert start.points[0] == pytest.approx((-35.17, -(179 + 59.5 / 60)))
    assert (start.error_nm, start.usual_object) == (0.13, "piw")
    assert start.earliest == datetime(2026, 9, 14, 1, 30, 5, tzinfo=UTC)


@pytest.mark.parametrize(
    ("positions", "chosen"),
    [
        (f"RESOLVED - 58 30.5 N 014 00.0 W\n{PAIR}", [("confirmed", 1.3)]),
        (f"{PAIR}\nENCODED - 58 31.00 N\n - 014 01.00 W", [("encoded", 0.13)]),
        ("CONFIRMED - 57 54.0N 009 36.0W\nENCODED - 50 00.0N 020 00.0W", [("confirmed", 1.3)]),
        ("DOA - 05 10.2 S 178 01.2 E EXPECTED ACCURACY 03 NMS\nENCODED - NIL", [("DOA", 1.44)]),
        (
            "DOA - 57 00 N 010 00 W ESTIMATED ERROR UNKNOWN\nGNSS - 50 00 N 020 00 W",
            [("DOA", 1.3), ("encoded", 0.13)],
        ),
        ("ENCODED - 57 56 N 009 36 W UNCERTAINTY PLUS-MINUS 2 MINUTES", [("encoded", 1.36)]),
    ],
)
def test_positions_are_chosen_by_their_quality(positions, chosen):
    assert [(start.source, start.error_nm) for start in read(message(positions))] == chosen


def test_a_position_ashore_is_told_and_left_out():
    starts = read(message(PAIR.replace("57 54.0 N 009 36.0 W", "52 30.0 N 001 30.0 W")))
    assert [start.source for start in starts] == ["Doppler B"]
    assert "probability 70 % is passed over: it is ashore" in " ".join(told(starts).split())


def test_a_second_pass_in_the_same_text_resolves_the_pair():
    second = message(PAIR.replace("57 54.0 N 009", "55 00.0 N 020"), "0250")
    assert [start.source for start in read(second + message(PAIR))] == ["Doppler B"]


@pytest.mark.parametrize("spoil", [str, str.lower, quoted])
def test_a_dsc_call_is_refined_by_its_expansion_and_dated_before_now(spoil):
    call = signed("$CDDSC,12,3380400790,12,06,00,1423106312,2019,,,S,E")
    relay = signed("$CDDSC,16,0031600010,12,12,00,1423106312,2019,3380400790,06,,")
    starts = read(spoil(f"{call}\n{EXPANSION}\n{relay}"))
    assert starts[0].points[0] == pytest.approx((42 + 31.4589 / 60, -63 - 12.4494 / 60))
    assert starts[0].earliest == datetime(2026, 9, 13, 20, 19, tzinfo=UTC)
    assert starts[0].beacon == "MMSI 338040079"
    assert "It has no date" in told(starts)


@pytest.mark.parametrize(
    ("quadrant", "where"), [(0, (5, 170)), (1, (5, -170)), (2, (-5, 170)), (3, (-5, -170))]
)
def test_dsc_quadrants(quadrant, where):
    [start] = read(signed(f"$CDDSC,12,3380400790,,10,00,{quadrant}050017000,2355,,,S,"), NOW.replace(day=2))
    assert (start.points[0], start.usual_object) == (where, "piw")
    assert start.earliest == datetime(2026, 9, 1, 23, 55, tzinfo=UTC)


@pytest.mark.parametrize(
    "line",
    [
        "\\" + signed("$s:shore,c:1789349400")[1:] + "\\" + PERSON,
        f"[2026-09-14 01:30:00] {PERSON}",
        f"2026-09-14T03:30:00.000+02:00 {PERSON}",
        f"{PERSON},1789349400",
        f"> 01:30:00 {PERSON[:15]}\n> {PERSON[15:]}",
    ],
)
def test_an_ais_beacon_is_found_among_ships_and_timed_by_its_stamp(line):
    [start] = read(f"{ais(235000001, 57, -9, status=0)}\n{line}\n{ais(972123456, 91, 181)}")
    assert start.points[0] == pytest.approx((57.9, -9.6))
    assert start.earliest == datetime(2026, 9, 14, 1, 30, tzinfo=UTC)
    assert start.usual_object == "piw"


def test_the_parts_of_an_ais_message_are_joined():
    parts = [signed("!AIVDM,2,1,3,A,1>O5e@>P00OD3P,0"), signed("!AIVDM,2,2,3,A,0Q8G80000uP000,0")]
    assert read("\n".join(parts))[0].points[0] == pytest.approx((57.9, -9.6))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CALL.replace("2019", "2018"), "bad checksum"),
        (f"{CALL}\n{EXPANSION}", "42-31.46N/083-12.45W .* ashore"),
        (PERSON[:-6], "no checksum"),
        (PERSON.lower(), "small letters"),
        (ais(970000001, 57, -9, status=15), "test transmission"),
        (ais(235000001, 57, -9), "other station"),
        (f"{PERSON}\n{ais(970000001, 50, -20)}", "far apart"),
        (signed("$CDDSC,12,3380400790,12,06,00,9999999999,8888,,,S,"), "no position"),
        (CALL + "\n" + signed("$CDDSC,12,3380400790,12,06,00,1423108312,2019,3380400790,,S,"), "cancelled"),
        (signed("$CDDSC,20,3381581370,00,21,26,1423108312,1902,,,B,"), "not about a distress"),
        (message("DOPPLER A - NIL\nENCODED - UNKNOWN"), "no position"),
        (message(PAIR).replace("STANDARD LOCATION", "TEST"), "test transmission"),
        (message(PAIR).replace("INITIAL", "USER CANCELLATION"), "cancelled"),
        (message(PAIR.replace("57 54.0", "57 74.0")), "Doppler A position"),
        (message(PAIR.replace("009 36.0 W", "009")), "Doppler A position"),
        (message(PAIR, "2560"), "time of detection"),
        (message("ENCODED - 52 30.0 N 001 30.0 W"), "ashore"),
        ("Good morning", "no distress alert"),
    ],
)
def test_what_cannot_be_a_start_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("before", [" MCC REFERENCE", "5. OTHER", "END OF"])
def test_a_remark_that_ends_in_detection_time_does_not_cut_a_message_in_two(before):
    remarked = NEW_LAYOUT.replace(before, f" UPDATE TIME WITHIN 4 HOURS OF DETECTION TIME\n{before}")
    [start] = read(remarked)
    [plain] = read(NEW_LAYOUT)
    assert (start.points, start.earliest, start.beacon) == (plain.points, plain.earliest, plain.beacon)
    assert "4 hours old" in " ".join(start.advice())


@pytest.mark.parametrize(("received_h", "day"), [(9, 13), (20, 14), (23, 14)])
def test_a_dsc_call_is_not_dated_long_after_it_was_received(received_h, day):
    [start] = read(signed("$CDDSC,12,2320400790,12,06,00,1493000610,2019,,,S,"), NOW.replace(hour=received_h))
    assert start.earliest == datetime(2026, 9, day, 20, 19, tzinfo=UTC)


def test_beacons_that_are_weeks_apart_are_not_one_incident():
    old = message("DOA - 45 00.0 N 020 00.0 W", hex_id="2DD747073F81FE0").replace("SEP", "AUG")
    with pytest.raises(InputError, match="over a day apart"):
        read(message(PAIR) + old)
