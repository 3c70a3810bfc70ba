"""The tidal diamonds that a station keeps between incidents."""

from typing import Self

from pydantic import Field

from survsearch.drift.flows.tidal_streams import DIAMOND_REACH, diamond_blend
from survsearch.drift.tides.diamond import Diamond
from survsearch.notation.positions import Position
from survsearch.record import Record
from survsearch.sea.projection import course_and_distance


class StationDiamonds(Record):
    """Some diamonds with different names, each with the high waters that were last typed for its port."""

    diamonds: tuple[Diamond, ...] = Field((), max_length=500)

    def named(self, name: str) -> Diamond | None:
        """Return the diamond of this name, whatever its capitals, if there is one."""
        for diamond in self.diamonds:
            if diamond.name.casefold() == name.casefold():
                return diamond
        return None

    def without(self, name: str) -> Self:
        """Return the list without the diamond of this name."""
        unwanted = self.named(name)
        return self.changed(diamonds=[diamond for diamond in self.diamonds if diamond is not unwanted])

    def with_diamond(self, new: Diamond) -> Self:
        """Add a diamond in place of any of its name. The others of its port take its high waters."""
        diamonds = []
        for diamond in self.without(new.name).diamonds:
            if new.port.high_waters and diamond.port.name.casefold() == new.port.name.casefold():
                diamond = diamond.with_high_waters(new.port.high_waters)
            diamonds.append(diamond)
        return self.changed(diamonds=[*diamonds, new])

    def near(self, position: Position) -> list[Diamond]:
        """Return the diamonds that would count at a position, the nearest by water first."""
        positions = tuple(diamond.position for diamond in self.diamonds)
        if all(course_and_distance(position, each)[1] > DIAMOND_REACH.gone_nm for each in positions):
            return []
        return [self.diamonds[number] for number in diamond_blend(positions).gauges_at(position)]
