"""The records of ships that happen to be near: where one was, and a line of them abreast."""

from pydantic import Field

from survsearch.record import Latitude, Longitude, Moment, Name, Record


class Passing(Record):
    """Where a passing ship or a volunteer was reported. It sets out from there, and does not return."""

    latitude: Latitude
    longitude: Longitude
    time: Moment


class Abreast(Record):
    """Ships that share an area, and steer the same legs side by side."""

    # The guide is first. The others lie in order on the side of the first turn.
    ships: tuple[Name, ...] = Field(min_length=2, max_length=200)
    spacing_nm: float = Field(ge=0.01, le=2000)  # from each ship to the next
    speed_kn: float = Field(ge=0.5, le=600)
    start: Moment  # when all begin the first leg
    end: Moment  # when the first of them must leave
