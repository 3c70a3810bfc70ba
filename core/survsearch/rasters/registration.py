"""Find where a position lies in a chart's image.

A position is first projected onto the chart's own *plane*, and then taken to a pixel. A GeoTIFF usually
states both steps. A KAP, or a scan, gives only control points: pixels whose positions are known.

Control points are fitted by least squares. In the right plane an affine map fits them, however skewed the
chart is, so that is tried first, in each likely plane. A quadratic or a cubic is used only if there are
points to spare, since with few points it would hide a wrong one. What is left over is the *misfit*, of which
the planner is warned if it is more than a pixel.

Points in a plane are x + i·y, and points in an image are column + i·row.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from pyproj import CRS, Proj, Transformer
from pyproj.network import set_network_enabled

from survsearch.arrays import Floats, Points
from survsearch.errors import InputError

TOLERANCE_PX = 1.0  # control points are given in whole pixels, so they cannot be held to less
_LEAST_POINTS_BY_DEGREE = {1: 3, 2: 9, 3: 15}  # curves need half as many again as their terms: an assumption
_LEAST_POINTS_TO_DROP_ONE = 6  # with fewer, the rest could agree by chance
_CURVED_WITHIN = 1.5  # of the control points' reach. Beyond it a polynomial could fold back onto the chart
_LEAST_BREADTH = 1e-3  # control points that are narrower than this share of their length lie on one line


class Plane:
    """A coordinate system, with the way to it from WGS 84."""

    def __init__(self, crs: CRS) -> None:
        set_network_enabled(False)  # or else PROJ may be set to fetch its datum grids
        self.crs = crs
        self._transformer = Transformer.from_crs("EPSG:4326", crs, always_xy=True)
        self.world_width = _world_width(crs)  # how far x goes in 360°, or 0 if it does not repeat

    def project(self, latitude: Floats, longitude: Floats) -> Points:
        """Return the point of each position, with no jump at 180°. One that has none becomes NaN."""
        x, y = self._transformer.transform(longitude, latitude)
        is_known = np.isfinite(x) & np.isfinite(y)
        x = np.where(is_known, x, np.nan)
        if self.world_width and is_known.any():
            known_x = x[is_known]
            x -= self.world_width * np.round((x - known_x[len(known_x) // 2]) / self.world_width)
        return x + 1j * np.where(is_known, y, np.nan)

    def locate(self, points: Points) -> tuple[Floats, Floats]:
        """Return the latitude and longitude of each point that has them, as two arrays of (points,)."""
        longitude, latitude = self._transformer.transform(points.real, points.imag, direction="INVERSE")
        is_known = np.isfinite(longitude) & (np.abs(latitude) <= 90)
        return latitude[is_known], longitude[is_known]


def _world_width(crs: CRS) -> float:
    """Return how far x goes in 360° of longitude on a cylindrical projection, and 0 on any other."""
    if crs.is_geographic:
        return math.tau / crs.axis_info[0].unit_conversion_factor

    # Only on a cylinder is a degree as wide everywhere. The probes keep off whole degrees, where seams are.
    x, _y = Proj(crs)([10.1, 10.2, 50.1, 50.2], [0, 0, 50, 50])
    widths = [(x[1] - x[0]) * 3600, (x[3] - x[2]) * 3600]
    if math.isfinite(sum(widths)) and math.isclose(*widths, rel_tol=1e-6):
        return abs(widths[0])
    return 0.0


def plane_named(projection: str, **parameters: float) -> Plane:
    """Return a plane on WGS 84, given PROJ's name for its projection and its parameters."""
    return Plane(CRS.from_dict({"proj": projection, "datum": "WGS84", **parameters}))


def _terms(points: Points, degree: int) -> Floats:
    """Return the terms of a polynomial in x and y, (..., terms). The first three are 1, x and y."""
    return np.stack(
        [
            points.real ** (total - of_y) * points.imag**of_y
            for total in range(degree + 1)
            for of_y in range(total + 1)
        ],
        axis=-1,
    )


@dataclass(frozen=True, eq=False)
class Registration:
    """A polynomial that takes the points of a plane to the pixels of an image."""

    plane: Plane
    middle: complex  # of the control points, in the plane
    reach: float  # from there to the farthest. The polynomial counts in these, to keep its terms near 1
    degree: int
    coefficients: Points  # one for each of `_terms`
    misfit_px: float = 0.0  # how far the worst control point is from where the polynomial puts it

    def to_pixels(self, latitude: Floats, longitude: Floats, turns: int = 0) -> Points:
        """Return the pixel of each position, or of its copy some whole turns of the world to the east."""
        points = self.plane.project(latitude, longitude)
        width = self.plane.world_width
        if width and np.isfinite(points).any():
            turns_to_chart = round((self.middle.real - np.nanmean(points.real)) / width)
            points = points + (turns_to_chart + turns) * width
        return self._from_plane(points)

    def _from_plane(self, points: Points) -> Points:
        """Return the pixel of each point. Far from the control points, only the affine part goes on."""
        scaled = (points - self.middle) / self.reach
        near = np.asarray(scaled / np.maximum(np.abs(scaled) / _CURVED_WITHIN, 1), complex)
        straight_px: Points = _terms(scaled, 1) @ self.coefficients[:3]
        return straight_px + _terms(near, self.degree)[..., 3:] @ self.coefficients[3:]

    def roughly_locate(self, points_px: Points) -> tuple[Floats, Floats]:
        """Return the latitudes and longitudes of some pixels, (points,), by the affine part alone."""
        origin_px, per_x, per_y = self.coefficients[:3]
        offsets_px = points_px - origin_px
        matrix = [[per_x.real, per_y.real], [per_x.imag, per_y.imag]]
        x, y = np.linalg.solve(matrix, [offsets_px.real, offsets_px.imag])
        return self.plane.locate(self.middle + self.reach * (x + 1j * y))


def fit_in_plane(plane: Plane, points: Points, pixels: Points, degree: int = 1) -> Registration | None:
    """Fit a polynomial to control points, (points,), or return None if they are too few to fix it."""
    if len(points) < _LEAST_POINTS_BY_DEGREE[degree] or not np.isfinite(points).all():
        return None
    middle = complex(points.mean())
    reach = float(np.abs(points - middle).max())
    if not reach:
        return None

    terms = _terms((points - middle) / reach, degree)
    coefficients, _residuals, rank, _sizes = np.linalg.lstsq(terms, pixels, rcond=_LEAST_BREADTH)
    if rank < terms.shape[1]:
        return None
    misfit_px = float(np.abs(terms @ coefficients - pixels).max())
    return Registration(plane, middle, reach, degree, coefficients, misfit_px)


def fit_control_points(
    planes: Sequence[Plane], latitude: Floats, longitude: Floats, pixels: Points
) -> Registration:
    """Return the simplest fit that holds every control point to a pixel, or failing that the best there is.

    `planes` has the likeliest first. The other three arguments are (points,).
    """
    fits = []
    for degree in _LEAST_POINTS_BY_DEGREE:
        for plane in planes:
            fit = fit_in_plane(plane, plane.project(latitude, longitude), pixels, degree)
            if fit and fit.misfit_px <= TOLERANCE_PX:
                return fit
            if fit:
                fits.append(fit)
    if not fits:
        raise InputError("it needs three control points that are not on one line")

    # One mistyped point should not bend the whole chart.
    for fit in fits:
        mended = _without_one_point(fit, latitude, longitude, pixels)
        if mended:
            return mended

    # A more elaborate fit always does a little better, so it has to do twice as well: an assumption.
    least_misfit_px = min(fit.misfit_px for fit in fits)
    return next(fit for fit in fits if fit.misfit_px <= 2 * least_misfit_px)


def _without_one_point(
    fit: Registration, latitude: Floats, longitude: Floats, pixels: Points
) -> Registration | None:
    """Fit again without one point, if all the others then agree. The misfit is that of the one left out."""
    if len(pixels) < _LEAST_POINTS_TO_DROP_ONE:
        return None
    points = fit.plane.project(latitude, longitude)
    errors_px = np.abs(fit.to_pixels(latitude, longitude) - pixels)

    # A point that is far out pulls the fit to itself, so it is a suspect too.
    for suspect in {int(errors_px.argmax()), int(np.abs(points - fit.middle).argmax())}:
        refit = fit_in_plane(fit.plane, np.delete(points, suspect), np.delete(pixels, suspect), fit.degree)
        if refit and refit.misfit_px <= TOLERANCE_PX:
            misfit_px = np.abs(refit.to_pixels(latitude, longitude) - pixels).max()
            return replace(refit, misfit_px=float(misfit_px))
    return None


def usual_planes(latitude: float, longitude: float) -> list[Plane]:
    """Return the planes that sea charts are usually drawn in, for a chart that is centred on a position."""
    return [
        plane_named("merc", lon_0=longitude),
        plane_named("tmerc", lon_0=longitude),
        plane_named("poly", lon_0=longitude),
        plane_named("stere", lat_0=latitude, lon_0=longitude),
    ]
