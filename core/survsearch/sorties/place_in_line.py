"""One ship's place in a line abreast: its own legs, at the line's time and speed."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from survsearch.allocation.schedule import Sortie
from survsearch.sorties.patterns.pattern import Unroutable
from survsearch.sorties.placement import Placement
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.transits import Stops


def lane_of(area: Rectangle, ship_name: str) -> Rectangle:
    """Return the area in which a ship that searched alone would steer the very legs that it has in a line."""
    line = area.abreast
    assert line
    n_ships = len(line.ships)
    right_of_middle_nm = (line.ships.index(ship_name) - (n_ships - 1) / 2) * line.spacing_nm
    side = -1j if area.creeps_right else 1j
    return replace(
        area,
        centre_nm=area.centre_nm + side * area.heading * right_of_middle_nm,
        widest_spacing_nm=n_ships * line.spacing_nm,
        abreast=None,
    )


def place_in_line(
    sortie: Sortie,
    area: Rectangle,
    stops: Stops,
    place_alone: Callable[[Sortie, Rectangle, Stops], Placement],
) -> Placement:
    """Route a ship in the area of its line. Raise `Unroutable` if it could not keep its place."""
    line = area.abreast
    assert line
    if sortie.unit.name not in line.ships or not sortie.start <= line.start < line.end <= sortie.end:
        raise Unroutable("it is no longer one of that line of ships. Unlock the area")

    at_line_speed = sortie.unit.with_craft(speed_kn=line.speed_kn)
    in_line = replace(sortie, unit=at_line_speed, start=line.start, end=line.end)
    placement = place_alone(in_line, lane_of(area, sortie.unit.name), stops)
    if placement.legs.is_inshore or placement.route.time_s[0] != line.start.timestamp():
        raise Unroutable("it cannot keep its place in the line of ships. Unlock the area")

    legs = replace(placement.legs, spacing_nm=line.spacing_nm)
    return replace(placement, sortie=sortie, rectangle=area, legs=legs)


def broken_line_warnings(placement: Placement, placements: Iterable[Placement]) -> tuple[str, ...]:
    """Warn if a proposal is for a line abreast that some of its ships have left."""
    line = placement.rectangle.abreast
    if not line or placement.sortie.issued:
        return ()
    present = {other.sortie.unit.name for other in placements if other.rectangle.abreast == line}
    missing = [name for name in line.ships if name not in present]
    if not missing:
        return ()
    return (f"The line of ships is without {', '.join(missing)}. Unlock this area, and re-optimise.",)
