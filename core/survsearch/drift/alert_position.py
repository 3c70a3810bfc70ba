"""One place at which an alert says that a beacon may be."""

from pydantic import Field

from survsearch.notation.numbers import chance
from survsearch.notation.positions import format_position
from survsearch.record import Latitude, Longitude, Name, Record


class AlertPosition(Record):
    """A position in an alert. An alert has several if it could not tell which is the true one."""

    source: Name  # how it was found, such as "Doppler A"
    position: tuple[Latitude, Longitude]
    error_nm: float = Field(ge=0, le=200)  # the radius that holds half the probability
    error_basis: Name = ""  # where that figure came from
    probability: float = Field(1.0, gt=0, le=1)  # that this is the true one of the alert's positions

    def __str__(self) -> str:
        words = f"{self.source} position {format_position(*self.position, 2)} ± {self.error_nm:g} NM"
        if self.probability < 1:
            words += f", probability {chance(self.probability)}"
        return words
