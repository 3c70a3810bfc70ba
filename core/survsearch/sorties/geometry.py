"""The geometry of rectangles on the flat chart.

Points are complex numbers, east + i·north, in NM. A rectangle also has a frame of its own, along + i·left,
which is measured from its centre with its heading as the real axis.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.sea.projection import Projection

if TYPE_CHECKING:
    from shapely import Geometry

Allows = Callable[[Points], Bools]
"""A test of where an area may go. It takes corners, (n, 4), and says which rectangles are allowed, (n,)."""

# To multiply a direction by one of these turns it through a right angle.
TO_THE_LEFT = 1j
TO_THE_RIGHT = -1j

# Points of a square of side 1, as along + i·left. The corners run clockwise. The probes are the middles of
# a 6 × 6 lattice, which is an assumption: a finer one would measure land better, and take longer.
_CORNERS = np.array([-1 + 1j, 1 + 1j, 1 - 1j, -1 - 1j]) / 2
_PROBES = np.array([complex(column - 2.5, row - 2.5) / 6 for column in range(6) for row in range(6)])


@dataclass(frozen=True)
class Outline:
    """Where a rectangle lies, and how legs are to be laid in it, whatever their pattern."""

    centre_nm: complex
    heading: complex  # of the first leg, as a unit vector
    along_nm: float  # the side that lies along the heading
    across_nm: float
    creeps_right: bool = True  # whether the first turn is to the right
    widest_spacing_nm: float | None = None  # of a sweep, even if its route must then be cut short
    skew_kn: complex = 0j  # the drift that a sweep is skewed for, on the chart; 0 leaves it square
    is_rounded: bool = True  # False for an area from a file of version 1 or 2, which keeps its exact route

    @property
    def corners_nm(self) -> Points:
        """Return the corners, (4,), clockwise from the one behind and to the left."""
        return corners_of(self.centre_nm, self.heading, self.along_nm, self.across_nm)

    @property
    def shorter_side_nm(self) -> float:
        return min(self.along_nm, self.across_nm)

    def holds(self, points_nm: complex | Points) -> Bools:
        """Return whether each point is inside, or on the edge."""
        local_nm = (np.asarray(points_nm) - self.centre_nm) / self.heading
        return (np.abs(local_nm.real) <= self.along_nm / 2) & (np.abs(local_nm.imag) <= self.across_nm / 2)

    def to_chart(self, local_nm: Points) -> Points:
        """Return where a pattern's points lie on the chart.

        They are given as along + i·left, for a first turn to the right, and are mirrored for one to the left.
        """
        if not self.creeps_right:
            local_nm = local_nm.conj()
        return self.centre_nm + self.heading * local_nm

    def bearing_deg(self, direction: complex, projection: Projection) -> float:
        """Return the true bearing, at the centre, of a direction on the flat chart."""
        north = projection.true_north(self.centre_nm)
        return math.degrees(cmath.phase(north / direction)) % 360


def outline_around(points_nm: Points, heading: complex, margin_nm: float) -> Outline:
    """Return the smallest rectangle with this heading that holds the points with a margin on every side."""
    low_nm, high_nm = _bounds(points_nm / heading)
    size_nm = high_nm - low_nm
    return Outline(
        centre_nm=(low_nm + high_nm) / 2 * heading,
        heading=heading,
        along_nm=size_nm.real + 2 * margin_nm,
        across_nm=size_nm.imag + 2 * margin_nm,
    )


def middle_of(points: Points) -> complex:
    """Return the centre of the upright box around some points."""
    low, high = _bounds(points)
    return (low + high) / 2


def _bounds(points: Points) -> tuple[complex, complex]:
    """Return the least and the greatest corner of the upright box around some points."""
    low = complex(points.real.min(), points.imag.min())
    high = complex(points.real.max(), points.imag.max())
    return low, high


def direction_of(vector: complex) -> complex:
    """Return the unit vector that points the same way."""
    return cmath.exp(1j * cmath.phase(vector))


def corners_of(
    centre_nm: complex | Points,
    heading: complex | Points,
    along_nm: float | Floats,
    across_nm: float | Floats,
) -> Points:
    """Return the corners of one rectangle, (4,), or of each of an array of them, (n, 4)."""
    return _in_rectangles(_CORNERS, centre_nm, heading, along_nm, across_nm)


def probes_of(
    centre_nm: complex | Points,
    heading: complex | Points,
    along_nm: float | Floats,
    across_nm: float | Floats,
) -> Points:
    """Return points spread evenly over one rectangle, (36,), or over each of an array of them, (n, 36).

    The share of them that is on land measures the share of the rectangle that is.
    """
    return _in_rectangles(_PROBES, centre_nm, heading, along_nm, across_nm)


def _in_rectangles(
    unit_points: Points,
    centre_nm: complex | Points,
    heading: complex | Points,
    along_nm: float | Floats,
    across_nm: float | Floats,
) -> Points:
    """Stretch, turn and move points of the unit square, (k,), into each rectangle: (..., k)."""
    ahead_nm = np.asarray(along_nm)[..., None] * unit_points.real
    left_nm = np.asarray(across_nm)[..., None] * unit_points.imag
    return np.asarray(centre_nm)[..., None] + np.asarray(heading)[..., None] * (ahead_nm + 1j * left_nm)


def polygons_of(corners_nm: Points) -> "Geometry":
    """Return a shapely polygon for corners (4,), or an array of polygons for corners (n, 4)."""
    import shapely

    return shapely.polygons(np.stack([corners_nm.real, corners_nm.imag], axis=-1))


def overlapping(corners_nm: Points, others_nm: Points, gap_nm: float = 0) -> Bools:
    """Return which rectangles, (n, 4), come within the gap of which others, (m, 4), as (n, m).

    This is the separating axis test. Two rectangles are apart if, and only if, one of them lies wholly
    beyond a side of the other.
    """
    is_apart = _lie_beyond_a_side(corners_nm, others_nm, gap_nm)
    is_apart |= _lie_beyond_a_side(others_nm, corners_nm, gap_nm).T
    return ~is_apart


def _lie_beyond_a_side(own_nm: Points, others_nm: Points, gap_nm: float) -> Bools:
    """Return which others, (m, 4), lie more than the gap beyond a side of each own one, (n, 4), as (n, m)."""
    sides_nm = np.diff(own_nm[:, :3])  # (n, 2): two sides that meet at a corner
    side_lengths_nm = np.abs(sides_nm)

    # Measure the others' corners from each own centre, along each of those sides: (n, 2, m, 4).
    offsets_nm = others_nm[None, None] - own_nm.mean(axis=1)[:, None, None, None]
    along_nm = (offsets_nm * (side_lengths_nm / sides_nm)[:, :, None, None]).real

    reach_nm = side_lengths_nm[:, :, None] / 2 + gap_nm
    is_beyond = (along_nm.min(axis=3) > reach_nm) | (along_nm.max(axis=3) < -reach_nm)
    return is_beyond.any(axis=1)
