"""A known track or wind, spelt at random, comes back the same or is refused. So does a damaged file."""

import math
import random
from contextlib import suppress
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from survsearch.drift.forcing import KINDS
from survsearch.errors import AmbiguousInput, InputError
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.tracks import read_tracks
from survsearch.readers.weather import read_forcing
from tests.reference import DATA

START = datetime(2026, 9, 14, 10, 30)
N_ROWS = 5
ZONES = {
    "": 0,
    " (UTC)": 0,
    " UTC+2": 2,
    " [GMT−5]": -5,
    " (AEST)": 10,
    " (UTC + 9.5)": 9.5,
    " (local)": 3,
    " (Sydney)": 10,
}
CLOCKS = (
    "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%Y %H.%M",
    "%d %b %Y %H%M",    "%d/%m/%y %Hh%M", "%Y%m%d %H%M%S", "%d%H%M %b %y",
)  # fmt: skip
KNOTS_IN = {
    "kn": 1,
    "knots": 1,
    "m/s": 1.943844,
    "m s-1": 1.943844,
    "km/h": 0.539957,
    "mph": 0.868976,
    "ｍ／ｓ": 1.943844,
    "furlongs": 0.1,
}


def time_columns(rng):
    zone, form = rng.choice(list(ZONES)), rng.choice(CLOCKS)
    moments = [START + timedelta(hours=row + ZONES[zone]) for row in range(N_ROWS)]
    name = rng.choice(
        ["time", "Timestamp", "Date/Time", "BaseDateTime", "Zeit", "obs_time", "DTG" if not zone else "when"]
    )
    return rng.choice(
        [
            {name + zone: [f"{moment:{form}}" for moment in moments]},
            {"Date": [f"{m:%d/%m/%Y}" for m in moments], "Time" + zone: [f"{m:%H:%M}" for m in moments]},
            {
                "Date": [f"{m:%Y-%m-%d}" for m in moments],
                "Heure" + zone: [100 * m.hour + m.minute for m in moments],
            },
            {"epoch": [f"{START.replace(tzinfo=UTC).timestamp() + 3600 * row:.0f}" for row in range(N_ROWS)]},
        ]
    )


def axis_columns(rng, values, names, letters):
    name, side = rng.choice(names), letters[int(values[0] < 0)]
    whole, minutes = np.divmod(np.round(np.abs(values) * 60, 4), 60)
    return rng.choice(
        [
            {
                name
                + rng.choice(
                    ["", " (deg)", " [°]", f" ({letters[0]} positive)", f" (negative = {letters[1]})"]
                ): values
            },
            {f"{name} ({side})": np.abs(values)},
            {name: np.abs(values), "/".join(letters): [side] * N_ROWS},
            {name: [f"{d:.0f}°{m:.3f}'{side}" for d, m in zip(whole, minutes, strict=True)]},
            {f"{name} deg": whole.astype(int), f"{name} min": minutes, f"{name} hemisphere": [side] * N_ROWS},
            {f"{name} (radians)": np.radians(values)},
        ]
    )


def saved(rng, groups, path):
    groups += rng.sample(
        [{"Battery (V)": [4.1] * N_ROWS}, {"Remarks": ["ok", "", "", "fine", ""]}], rng.randint(0, 2)
    )
    rng.shuffle(groups)
    columns = {name: cells for group in groups for name, cells in group.items()}
    separator = rng.choice(",;\t")
    decimal = "," if separator != "," and rng.random() < 0.5 else "."
    rows = [
        [f"{c:.8f}".replace(".", decimal) if isinstance(c, float) else str(c) for c in row]
        for row in zip(*columns.values(), strict=True)
    ]
    header = [rng.choice([str, str, str.upper])(name) if "Base" not in name else name for name in columns]
    lines = [
        *rng.choice([[], ["Log of the day", ""], ["Fulmar position report" + separator * (len(header) - 1)]]),
        *map(separator.join, [header, *rng.choice([rows, rows[::-1]])]),
    ]
    path.write_bytes(
        rng.choice(["\n", "\r\n"])
        .join([*lines, *rng.choice([[], ["Source: the station"]])])
        .encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    )
    return any(word in " ".join(columns) for word in ("local", "Sydney", "furlongs", "magnetic"))


@pytest.mark.parametrize("seed", range(4))
def test_a_track_in_any_spelling(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "track.csv"
    for _ in range(100):
        latitude, longitude = (
            rng.choice([-1, 1]) * (rng.randint(3, most) + 0.2 + 0.01 * np.arange(N_ROWS))
            for most in (70, 178)
        )
        north = axis_columns(rng, latitude, ["lat", "Latitude", "GPS Lat", "Breite"], "NS")
        east = axis_columns(rng, longitude, ["lon", "Longitude", "LNG", "Long"], "EW")
        if saved(rng, [time_columns(rng), north, east], path):
            with pytest.raises(AmbiguousInput, match=r"local|sydney"):
                read_tracks(path)
            continue
        tracks = read_tracks(path)
        assert (tracks.time == np.datetime64(START) + np.arange(N_ROWS).astype("timedelta64[h]")).all(), (
            path.read_bytes()
        )
        assert np.vstack([tracks.latitude, tracks.longitude]) == pytest.approx(
            np.array([latitude, longitude]), abs=2e-5
        )


@pytest.mark.parametrize("seed", range(4))
def test_a_wind_in_any_spelling(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "wind.csv"
    turns = {
        "": 0,
        " (from)": 0,
        " (0 to 360)": 0,
        " (°T)": 0,
        " (deg from true north)": 0,
        " (blowing to)": 180,
        " toward": 180,
        " (magnetic)": 7,
    }
    for _ in range(100):
        from_deg, speed_kn, unit, turn = (
            rng.randrange(360),
            rng.uniform(3, 50),
            rng.choice(list(KNOTS_IN)),
            rng.choice(list(turns)),
        )
        speeds = np.full(N_ROWS, speed_kn / KNOTS_IN[unit])
        name = rng.choice(["speed", "Wind speed", "WSPD", "windSpeed", "Vitesse du vent"])
        polar = {
            rng.choice(["direction", "Wind Dir", "wind_direction_10m"]) + turn: [
                (from_deg + turns[turn]) % 360
            ]
            * N_ROWS
        }
        polar |= {rng.choice([f"{name} ({unit})", f"{name} [{unit}]", f"{name} {unit}"]): speeds}
        parts = {
            f"u wind ({unit})": -speeds * math.sin(math.radians(from_deg)),
            f"v wind ({unit})": -speeds * math.cos(math.radians(from_deg)),
        }
        rivals = rng.choice(
            [
                {},
                {"Gust (kn)": speeds * 2},
                {"Wave direction": [10] * N_ROWS},
                {"Current speed (kn)": [1] * N_ROWS},
            ]
        )
        if saved(rng, [time_columns(rng), rng.choice([polar, polar, parts]), rivals], path):
            with pytest.raises(AmbiguousInput, match=r"(?i)local|sydney|furlongs|magnetic"):
                read_forcing([path], "wind", None, Inquiry())
            continue
        first = read_forcing([path], "wind", None, Inquiry()).readings[0]
        assert first.time == START.replace(tzinfo=UTC) and first.speed_kn == pytest.approx(speed_kn, abs=0.01)
        assert (first.direction_deg - from_deg + 180) % 360 == pytest.approx(180, abs=0.01), path.read_bytes()


SPLINTERS = [
    b"",
    b"0",
    b"9999",
    b"-",
    b",",
    b"\n",
    b'"',
    b"e9",
    b"nan",
    b"[",
    b"null",
    b" ",
    b"N",
    b"\xc2\xb2",
    b"<",
    b"(",
    b":",
]
TEXTS = sorted(
    path
    for path in (DATA / "files").iterdir()
    if path.suffix in (".csv", ".txt", ".json", ".geojson", ".gpx", ".kml", ".nmea", ".igc")
)


def damaged(rng, content):
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randrange(len(content) + 1), rng.randrange(len(content) + 1)
        content = (
            content[:at]
            + rng.choice([*SPLINTERS, content[other : other + 12]])
            + content[at + rng.choice([0, 1, 3, 20]) :]
        )
    return content


def read_every_way(path):
    with suppress(InputError):
        tracks = read_tracks(path)
        assert np.nanmax(np.abs(tracks.latitude)) <= 90 and (np.diff(tracks.time) > np.timedelta64(0)).all()
    for kind in KINDS:
        with suppress(InputError):
            read_forcing([path], kind, None, Inquiry())


def test_damage_is_read_soundly_or_refused(tmp_path):
    rng = random.Random(0)
    for original in TEXTS * 8:
        (tmp_path / "file").write_bytes(damaged(rng, original.read_bytes()))
        read_every_way(tmp_path / "file")


def test_a_line_break_inside_a_speed_is_refused(tmp_path):
    (tmp_path / "file").write_text(
        'time,direction,speed\n2026-09-14 10:00,240,"20\n2026-09-14 11:00,240,20"\n'
    )
    with pytest.raises(InputError, match="speed"):
        read_forcing([tmp_path / "file"], "wind", None, Inquiry())
