"""A sortie's area on the flat chart, and its conversion to and from the `Area` that a case saves."""

import cmath
import math
from dataclasses import dataclass, replace

from survsearch.case.passing import Abreast
from survsearch.case.searches import Area, SortieKey
from survsearch.sea.projection import Projection
from survsearch.search.water import rounded_bearing_deg, toward
from survsearch.sorties.geometry import Outline
from survsearch.sorties.patterns import SWEEP, Pattern, pattern_of

# These are far coarser than the error of converting to latitude and longitude and back.
_CENTRE_DECIMALS = 5  # in NM, so about 2 cm
_HEADING_DECIMALS = 6  # in radians
_SKEW_DECIMALS = 8  # in knots


@dataclass(frozen=True)
class Rectangle(Outline):
    """An outline, with the pattern that is flown in it."""

    pattern: Pattern = SWEEP
    abreast: Abreast | None = None  # the line of ships that shares it, if one does

    @classmethod
    def of_outline(cls, outline: Outline, pattern: Pattern) -> "Rectangle":
        return cls(
            centre_nm=outline.centre_nm,
            heading=outline.heading,
            along_nm=outline.along_nm,
            across_nm=outline.across_nm,
            creeps_right=outline.creeps_right,
            widest_spacing_nm=outline.widest_spacing_nm,
            skew_kn=outline.skew_kn,
            is_rounded=outline.is_rounded,
            pattern=pattern,
        )

    @classmethod
    def of_area(cls, area: Area, projection: Projection) -> "Rectangle":
        """Put a saved area on the flat chart."""
        centre_nm = complex(projection.flatten(area.latitude, area.longitude))
        clockwise_from_north = cmath.exp(-1j * math.radians(area.first_leg_deg))
        return cls(
            centre_nm=centre_nm,
            heading=projection.true_north(centre_nm) * clockwise_from_north,
            along_nm=area.along_nm,
            across_nm=area.across_nm,
            creeps_right=area.creeps_right,
            widest_spacing_nm=area.widest_spacing_nm,
            skew_kn=toward(area.skew_toward_deg, projection.true_north(centre_nm)) * area.skew_kn,
            is_rounded=area.is_rounded,
            pattern=pattern_of(area),
            abreast=area.abreast,
        )

    def as_area(self, sortie: SortieKey, projection: Projection, locked: bool) -> Area:
        """Return it as a case saves it, with a latitude, a longitude and a true bearing."""
        latitude, longitude = projection.locate(self.centre_nm)
        return Area(
            sortie=sortie,
            latitude=latitude,
            longitude=longitude,
            first_leg_deg=self.bearing_deg(self.heading, projection),
            along_nm=self.along_nm,
            across_nm=self.across_nm,
            pattern=self.pattern.key,
            follows_water=self.pattern.follows == "water",
            creeps_right=self.creeps_right,
            widest_spacing_nm=self.widest_spacing_nm,
            skew_kn=abs(self.skew_kn),
            skew_toward_deg=self.bearing_deg(self.skew_kn, projection) if self.skew_kn else 0,
            is_rounded=self.is_rounded,
            abreast=self.abreast,
            locked=locked,
        )

    @property
    def code(self) -> str:
        """Return the letters by which crews know its pattern, such as PS or VS."""
        return self.pattern.code_in(self)

    @property
    def fills_its_area(self) -> bool:
        """Return whether its pattern covers it evenly. Any other follows a line, and has no coverage."""
        return self.pattern.fills_its_area

    def fitting_its_pattern(self) -> "Rectangle":
        """Return it cut to a square on its shorter side, if its pattern needs a square."""
        if not self.pattern.needs_a_square:
            return self
        return replace(self, along_nm=self.shorter_side_nm, across_nm=self.shorter_side_nm)

    def on_a_round_heading(self, projection: Projection) -> "Rectangle":
        """Return it turned about its centre to the nearest true heading that is a multiple of 5°."""
        north = projection.true_north(self.centre_nm)
        return replace(self, heading=toward(rounded_bearing_deg(self.heading, north), north))

    def snapped(self) -> "Rectangle":
        """Round it to a few centimetres, so that it is the very same once it has been saved and read."""
        east_nm = round(self.centre_nm.real, _CENTRE_DECIMALS)
        north_nm = round(self.centre_nm.imag, _CENTRE_DECIMALS)
        angle_rad = round(cmath.phase(self.heading), _HEADING_DECIMALS)
        skew_kn = complex(round(self.skew_kn.real, _SKEW_DECIMALS), round(self.skew_kn.imag, _SKEW_DECIMALS))
        return replace(
            self, centre_nm=complex(east_nm, north_nm), heading=cmath.exp(1j * angle_rad), skew_kn=skew_kn
        )
