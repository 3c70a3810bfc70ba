"""The astronomy of the tide: where each of NOAA's 37 constituents stands at any time.

A tidal current is predicted by the harmonic method, as a sum of f·A·cos(V + u − G) over its constituents.
A station gives the amplitude A and the Greenwich phase G. This module gives the rest, which is the same
everywhere. V, the equilibrium argument, is a sum of whole multiples of five astronomical angles. The node
factor f and its angle u follow the moon's orbit through its cycle of 18.6 years.

The formulas are Schureman's (Manual of Harmonic Analysis and Prediction of Tides, Special Publication 98).
NOAA's phases are stated in his conventions, and other schools differ from them by quarter turns.
"""

from cmath import rect
from math import acos, asin, atan2, cos, radians, sin, sqrt, tan
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Points

_J2000_UNIX_S = 946_728_000  # noon on 1 January 2000
_CENTURY_S = 36525 * 86400
_OBLIQUITY_RAD = radians(23.452)  # of the ecliptic to the equator: Schureman's ω
_MOON_TILT_RAD = radians(5.145)  # of the moon's orbit to the ecliptic: his i


class _Angle(NamedTuple):
    """An astronomical angle that grows evenly."""

    at_j2000_deg: float
    deg_per_century: float

    def at(self, time_s: Floats) -> Floats:
        """Return the angle in radians at some Unix seconds."""
        centuries = (time_s - _J2000_UNIX_S) / _CENTURY_S
        return np.radians((self.at_j2000_deg + self.deg_per_century * centuries) % 360)


_HOUR_ANGLE = _Angle(0, 360 * 36525)  # of the mean sun at Greenwich: T
_MOON = _Angle(218.3165, 481267.8813)  # its mean longitude: s
_SUN = _Angle(280.4665, 36000.7698)  # its mean longitude: h
_LUNAR_PERIGEE = _Angle(83.3532, 4069.0137)  # p
_SOLAR_PERIGEE = _Angle(282.9373, 1.7195)  # p₁
_LUNAR_NODE = _Angle(125.0445, -1934.1363)  # N


class Constituent(NamedTuple):
    """One wave of the tide."""

    multiples: tuple[int, int, int, int, int]  # of T, s, h, p and p₁ in its equilibrium argument
    constant_deg: int  # which is added to that
    node_factors: tuple[str, ...]  # the keys of `_node_factors` whose product is its own; none if solar


CONSTITUENTS = {
    "M2": Constituent((2, -2, 2, 0, 0), 0, ("M2",)),
    "S2": Constituent((2, 0, 0, 0, 0), 0, ()),
    "N2": Constituent((2, -3, 2, 1, 0), 0, ("M2",)),
    "K1": Constituent((1, 0, 1, 0, 0), -90, ("K1",)),
    "M4": Constituent((4, -4, 4, 0, 0), 0, ("M2", "M2")),
    "O1": Constituent((1, -2, 1, 0, 0), 90, ("O1",)),
    "M6": Constituent((6, -6, 6, 0, 0), 0, ("M2", "M2", "M2")),
    "MK3": Constituent((3, -2, 3, 0, 0), -90, ("M2", "K1")),
    "S4": Constituent((4, 0, 0, 0, 0), 0, ()),
    "MN4": Constituent((4, -5, 4, 1, 0), 0, ("M2", "M2")),
    "NU2": Constituent((2, -3, 4, -1, 0), 0, ("M2",)),
    "S6": Constituent((6, 0, 0, 0, 0), 0, ()),
    "MU2": Constituent((2, -4, 4, 0, 0), 0, ("M2",)),
    "2N2": Constituent((2, -4, 2, 2, 0), 0, ("M2",)),
    "OO1": Constituent((1, 2, 1, 0, 0), -90, ("OO1",)),
    "LAM2": Constituent((2, -1, 0, 1, 0), 180, ("M2",)),
    "S1": Constituent((1, 0, 0, 0, 0), 0, ()),
    "M1": Constituent((1, -1, 1, 0, 0), -90, ("M1",)),
    "J1": Constituent((1, 1, 1, -1, 0), -90, ("J1",)),
    "MM": Constituent((0, 1, 0, -1, 0), 0, ("MM",)),
    "SSA": Constituent((0, 0, 2, 0, 0), 0, ()),
    "SA": Constituent((0, 0, 1, 0, 0), 0, ()),
    "MSF": Constituent((0, 2, -2, 0, 0), 0, ("-M2",)),
    "MF": Constituent((0, 2, 0, 0, 0), 0, ("MF",)),
    "RHO": Constituent((1, -3, 3, -1, 0), 90, ("O1",)),
    "Q1": Constituent((1, -3, 1, 1, 0), 90, ("O1",)),
    "T2": Constituent((2, 0, -1, 0, 1), 0, ()),
    "R2": Constituent((2, 0, 1, 0, -1), 180, ()),
    "2Q1": Constituent((1, -4, 1, 2, 0), 90, ("O1",)),
    "P1": Constituent((1, 0, -1, 0, 0), 90, ()),
    "2SM2": Constituent((2, 2, -2, 0, 0), 0, ("-M2",)),
    "M3": Constituent((3, -3, 3, 0, 0), 0, ("M3",)),
    "L2": Constituent((2, -1, 2, -1, 0), 180, ("L2",)),
    "2MK3": Constituent((3, -4, 3, 0, 0), 90, ("M2", "M2", "-K1")),
    "K2": Constituent((2, 0, 2, 0, 0), 0, ("K2",)),
    "M8": Constituent((8, -8, 8, 0, 0), 0, ("M2", "M2", "M2", "M2")),
    "MS4": Constituent((4, -2, 2, 0, 0), 0, ("M2",)),
}


def equilibrium_tide(times_s: Floats) -> Points:
    """Return f·exp(i(V + u)) for each constituent at some Unix seconds, (constituents, times).

    The times must span only days, since f and u are taken once, at their middle.
    """
    angles = [angle.at(times_s) for angle in (_HOUR_ANGLE, _MOON, _SUN, _LUNAR_PERIGEE, _SOLAR_PERIGEE)]
    middle_s = times_s.mean(keepdims=True)
    factors = _node_factors(_LUNAR_NODE.at(middle_s).item(), _LUNAR_PERIGEE.at(middle_s).item())

    waves = []
    for constituent in CONSTITUENTS.values():
        argument = np.dot(constituent.multiples, angles) + radians(constituent.constant_deg)
        node_factor = np.prod([factors[key] for key in constituent.node_factors])
        waves.append(node_factor * np.exp(1j * argument))
    return np.array(waves)


def _node_factors(node: float, perigee: float) -> dict[str, complex]:
    """Return f·exp(iu) for each family of constituents, from the moon's node and perigee in radians.

    A key with a minus sign has the same f and the opposite u. The bare numbers are Schureman's coefficients.
    """
    # The moon's orbit is tilted to the equator by I. It crosses it at the right ascension ν, which is at the
    # longitude ξ in the orbit. P is the perigee's distance from that crossing.
    tilt = acos(
        cos(_MOON_TILT_RAD) * cos(_OBLIQUITY_RAD) - sin(_MOON_TILT_RAD) * sin(_OBLIQUITY_RAD) * cos(node)
    )
    nu = asin(sin(_MOON_TILT_RAD) * sin(node) / sin(tilt))
    xi = node - atan2(
        sin(_OBLIQUITY_RAD) * sin(node) / sin(tilt),
        cos(node) * cos(nu) + sin(node) * sin(nu) * cos(_OBLIQUITY_RAD),
    )
    from_crossing = perigee - xi

    m2 = rect(cos(tilt / 2) ** 4 / 0.9154, 2 * xi - 2 * nu)
    o1 = rect(sin(tilt) * cos(tilt / 2) ** 2 / 0.3800, 2 * xi - nu)
    # K1 and K2 are each the sum of a lunar part and a steady solar one.
    k1 = sqrt(0.8965) * (rect(sin(2 * tilt), -nu) + 0.3347)
    k2 = sqrt(19.0444) * (rect(sin(tilt) ** 2, -2 * nu) + 0.0727)
    # M1 and L2 are each two waves too close to part, which beat as the perigee goes round.
    m1_size = abs(o1) * sqrt(2.310 + 1.435 * cos(2 * from_crossing))
    m1_angle = xi - nu + atan2(0.483 * sin(from_crossing), cos(from_crossing))
    l2 = m2 * (1 - rect(6 * tan(tilt / 2) ** 2, 2 * from_crossing))
    return {
        "M2": m2,
        "-M2": m2.conjugate(),
        "O1": o1,
        "K1": k1,
        "-K1": k1.conjugate(),
        "K2": k2,
        "L2": l2,
        "M1": rect(m1_size, m1_angle),
        "J1": rect(sin(2 * tilt) / 0.7214, -nu),
        "OO1": rect(sin(tilt) * sin(tilt / 2) ** 2 / 0.0164, -2 * xi - nu),
        "M3": rect(cos(tilt / 2) ** 6 / 0.8758, 3 * xi - 3 * nu),
        "MM": (2 / 3 - sin(tilt) ** 2) / 0.5021,
        "MF": rect(sin(tilt) ** 2 / 0.1578, -2 * xi),
    }
