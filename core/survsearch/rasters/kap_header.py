"""Read the text at the head of a BSB/KAP chart: its name, scale, projection, control points and border.

The header is a list of records such as `REF/1,374,8790,45.1,-20.3`. A line that begins with a space goes on
with the record before it. GDAL reads the image, but this module places it, so that the datum shift (`DTM`)
is applied and the control points can be checked.
"""

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pyproj import CRS

from survsearch.arrays import Floats, Points
from survsearch.errors import InputError
from survsearch.rasters.registration import Plane, Registration, fit_control_points, plane_named, usual_planes
from survsearch.sea.projection import centre_of

_LONGEST_HEADER_BYTES = 2**20  # far more than thousands of control points take
_END_OF_HEADER = b"\x1a"
_SECONDS_PER_DEGREE = 3600

# Datums, by the start of their names without spaces. The first few are within metres of WGS 84.
_LIKE_WGS_84 = ("WGS84", "WGS1984", "WORLDGEODETICSYSTEM1984", "NAD83", "NAD1983", "ETRS", "GDA", "SIRGAS")
_EPSG_OF_DATUM = {
    "NAD27": 4267,
    "ED50": 4230,
    "EUROPEAN1950": 4230,
    "EUROPEANDATUM1950": 4230,
    "OSGB": 4277,
    "TOKYO": 4301,
    "WGS72": 4322,
}
# PROJ's names for the projections whose parameter, `PP`, is their central meridian.
_ABOUT_A_MERIDIAN = {
    "POLYCONIC": "poly",
    "TRANSVERSE MERCATOR": "tmerc",
    "UNIVERSAL TRANSVERSE MERCATOR": "tmerc",
    "UTM": "tmerc",
}


class KapHeader(NamedTuple):
    """What a KAP says of itself."""

    title: str
    scale: float  # the denominator, or NaN
    registration: Registration
    border_px: Points  # the corners of the charted part, (corners,). There may be none
    doubt: str  # why its datum may be wrong


class _Records:
    """The records of a header, each kind under its three letters."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as stream:
            text = stream.read(_LONGEST_HEADER_BYTES).partition(_END_OF_HEADER)[0].decode("latin-1")
        self._lines = re.sub(r",?[\r\n]+[ \t]+", ",", text).splitlines()

    def of_kind(self, kind: str) -> list[str]:
        """Return the text of each record of a kind."""
        return [line.partition("/")[2] for line in self._lines if line.startswith(f"{kind}/")]

    def field(self, kind: str, key: str) -> str:
        """Return the value of a field such as `SC=40000`, or nothing if there is none."""
        found = re.search(rf"(?:^|,)\s*{key}=(.*?)(?=,\s*\w\w=|$)", ",".join(self.of_kind(kind)))
        return found[1].strip(" ,") if found else ""

    def number(self, kind: str, key: str) -> float:
        """Return the number in a field, or NaN if there is none."""
        try:
            return float(self.field(kind, key))
        except ValueError:
            return math.nan

    def table(self, kind: str, n_columns: int) -> Floats:
        """Return the first numbers of each record of a kind, (records, n_columns)."""
        rows = [record.split(",")[:n_columns] for record in self.of_kind(kind)]
        try:
            return np.array(rows, float).reshape(len(rows), n_columns)
        except ValueError:
            raise InputError(f"a {kind} line of its header is damaged") from None


class _Datum:
    """The way from a chart's own latitudes and longitudes to WGS 84."""

    def __init__(self, records: _Records) -> None:
        self.doubt = ""
        self._plane: Plane | None = None
        shifts_deg = records.table("DTM", 2) / _SECONDS_PER_DEGREE
        self._north_deg = 0.0
        self._east_deg = 0.0
        if len(shifts_deg):
            self._north_deg, self._east_deg = shifts_deg[0].tolist()

        # The chart's own shift is best. Without one, its datum's name has to serve.
        name = records.field("KNP", "GD")
        key = re.sub(r"\W|_", "", name.upper())
        if self._north_deg or self._east_deg or key.startswith(_LIKE_WGS_84):
            return
        codes = [code for start, code in _EPSG_OF_DATUM.items() if key.startswith(start)]
        if codes:
            self._plane = Plane(CRS.from_epsg(codes[0]))
        else:
            self.doubt = f"its datum ({name or 'not given'}) is not known, and is taken as WGS 84"

    def to_wgs_84(self, latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
        """Return the latitudes and longitudes, (positions,), of the same places on WGS 84."""
        if self._plane:
            return self._plane.locate(longitude + 1j * latitude)
        return latitude + self._north_deg, longitude + self._east_deg


def read_kap_header(path: Path) -> KapHeader:
    """Read a KAP's header, and fit its control points."""
    records = _Records(path)
    if not (records.of_kind("BSB") or records.of_kind("NOS")):
        raise InputError("it has no BSB header, so it is damaged, encrypted or not a chart")
    datum = _Datum(records)

    _numbers, columns, rows, latitude, longitude = records.table("REF", 5).T
    if len(columns) < 2:
        raise InputError("it has too few control points (REF lines) to be placed")
    if not (np.abs(latitude) <= 90).all():
        raise InputError("a control point (REF line) has a latitude beyond 90°")
    latitude, longitude = datum.to_wgs_84(latitude, longitude)
    pixels = columns + 1j * rows
    planes = _likely_planes(records, *centre_of(latitude, longitude))
    if len(pixels) == 2:
        latitude, longitude, pixels = _with_third_point(planes[0], latitude, longitude, pixels)
    registration = fit_control_points(planes, latitude, longitude, pixels)

    _numbers, latitude, longitude = records.table("PLY", 3).T
    border_px = registration.to_pixels(*datum.to_wgs_84(latitude, longitude))
    border_px = border_px[np.isfinite(border_px)]
    title = records.field("BSB", "NA")
    return KapHeader(title, records.number("KNP", "SC"), registration, border_px, datum.doubt)


def _likely_planes(records: _Records, latitude: float, longitude: float) -> list[Plane]:
    """Return the plane that the header names, and then the usual ones, for a chart about a position."""
    planes = usual_planes(latitude, longitude)
    projection = records.field("KNP", "PR").upper()
    if projection in _ABOUT_A_MERIDIAN:
        meridian = records.number("KNP", "PP")
        if not math.isfinite(meridian):
            meridian = longitude
        planes.insert(0, plane_named(_ABOUT_A_MERIDIAN[projection], lon_0=meridian))
    elif projection.startswith("LAMBERT"):
        parallels = [records.number("KNQ", "P2"), records.number("KNQ", "P3")]
        if not abs(sum(parallels)) > 0:
            parallels = [latitude, latitude]
        planes.insert(0, plane_named("lcc", lon_0=longitude, lat_1=parallels[0], lat_2=parallels[1]))
    return planes


def _with_third_point(
    plane: Plane, latitude: Floats, longitude: Floats, pixels: Points
) -> tuple[Floats, Floats, Points]:
    """Add a control point at a right angle to the only two, taking the chart's pixels to be square."""
    first, second = plane.project(latitude, longitude)
    points = np.array([first, second, first + 1j * (second - first)])
    third_px = pixels[0] - 1j * (pixels[1] - pixels[0])  # the other way, since rows count downward
    return *plane.locate(points), np.append(pixels, third_px)
