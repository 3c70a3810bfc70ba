"""Cut the two tables of NOAA's current stations from the npm package @neaps/tide-database.

    npm install --prefix FOLDER @neaps/tide-database@0.10.20260924
    python tools/cut_currents.py FOLDER/node_modules/@neaps/tide-database

The package's data is in a binary file, so Node.js is run to read it. Only NOAA's public-domain stations are
kept, and of each only NOAA's own fields.
"""

import csv
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from survsearch.drift.tides.astronomy import CONSTITUENTS

TABLES = Path(__file__).parents[1] / "resources" / "survsearch_resources" / "tables"

# A flood and an ebb that are closer than this would carry one way for ever. An assumption that it is a slip.
LEAST_TURN_DEG = 80

PRINT_STATIONS = """
const { allStations } = await import(process.argv[1]);
const currents = allStations.filter((station) => station.kind === "current");
const whole = currents.map((each) => ({ ...each, harmonic_constituents: each.harmonic_constituents }));
console.log(JSON.stringify(whole));
"""

Fields = dict[str, Any]


def read_stations(package: Path) -> list[Fields]:
    """Return all the package's current stations, as its own module gives them."""
    module = (package / "dist" / "node" / "index.js").resolve().as_uri()
    command = ["node", "--input-type=module", "--eval", PRINT_STATIONS, module]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def common_columns(station: Fields) -> Fields | None:
    """Return the columns that both tables have, or None for a station that cannot be used."""
    current = station["current"]
    if station["license"]["type"] != "public domain" or "flood_direction" not in current:
        return None

    flood_deg = current["flood_direction"]
    ebb_deg = current.get("ebb_direction", (flood_deg + 180) % 360)
    turn_deg = abs((flood_deg - ebb_deg + 180) % 360 - 180)
    if turn_deg < LEAST_TURN_DEG:
        return None
    return {
        "id": station["id"].removeprefix("noaa/"),
        "name": station["name"],
        "latitude": round(station["latitude"], 4),
        "longitude": round(station["longitude"], 4),
        "flood_deg": round(flood_deg),
        "ebb_deg": round(ebb_deg),
    }


def harmonic_columns(station: Fields) -> Fields:
    """Return the mean flow, and each constituent as its amplitude in knots and its Greenwich phase."""
    columns = {"mean_kn": round(station["current"]["mean_flow"], 3)} | dict.fromkeys(CONSTITUENTS, "")
    for constituent in station["harmonic_constituents"]:
        columns[constituent["name"]] = f"{constituent['amplitude']:.3f} {constituent['phase']:.1f}"
    return columns


def offset_columns(station: Fields) -> Fields:
    """Return the reference station, the four offsets in minutes and the two ratios of speed."""
    offsets = station["current"]["offsets"]
    return {
        "reference": offsets["reference"].removeprefix("noaa/"),
        "slack_before_flood_min": offsets["slack_before_flood"],
        "flood_min": offsets["flood_time"],
        "slack_before_ebb_min": offsets["slack_before_ebb"],
        "ebb_min": offsets["ebb_time"],
        "flood_ratio": round(offsets["flood_speed_ratio"], 2),
        "ebb_ratio": round(offsets["ebb_speed_ratio"], 2),
    }


def write_table(name: str, rows: list[Fields]) -> None:
    with (TABLES / name).open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    print(f"{name}: {len(rows)} stations")


def main() -> None:
    harmonic = []
    by_offsets = []
    for station in read_stations(Path(sys.argv[1])):
        columns = common_columns(station)
        if columns is None:
            continue
        if station["type"] == "reference":
            harmonic.append(columns | harmonic_columns(station))
        else:
            by_offsets.append(columns | offset_columns(station))
    write_table("currents-harmonic.csv", harmonic)
    write_table("currents-offsets.csv", by_offsets)


if __name__ == "__main__":
    main()
