"""The search patterns. Each has a module of its own, which gives its `Pattern` record.

To add one, give it a key and a name in `case/searches.py`, write its module, and list its record here.
"""

from survsearch.case.searches import Area
from survsearch.case.units import Craft
from survsearch.sorties.patterns.barrier import BARRIER
from survsearch.sorties.patterns.expanding_square import EXPANDING_SQUARE
from survsearch.sorties.patterns.fixed_datum import FIXED_SECTOR, FIXED_SQUARE
from survsearch.sorties.patterns.long_legs import LONG_LEGS
from survsearch.sorties.patterns.pattern import Pattern
from survsearch.sorties.patterns.sector import SECTOR
from survsearch.sorties.patterns.shoreline import SHORELINE
from survsearch.sorties.patterns.sweep import SWEEP
from survsearch.sorties.patterns.track_line import TRACK_LINE_NON_RETURN, TRACK_LINE_RETURN

# In the order in which they are proposed. Of two that are worth the same, the earlier is chosen.
ALL_PATTERNS = (
    SWEEP,
    SHORELINE,
    BARRIER,
    TRACK_LINE_RETURN,
    TRACK_LINE_NON_RETURN,
    EXPANDING_SQUARE,
    SECTOR,
)
PATTERN_BY_KEY = {pattern.key: pattern for pattern in ALL_PATTERNS}
_FIXED_BY_KEY = {pattern.key: pattern for pattern in (FIXED_SECTOR, FIXED_SQUARE)}


def pattern_of(area: Area) -> Pattern:
    """Return the pattern of a saved area. The sectors and squares of older files stay fixed to the ground."""
    if area.pattern in _FIXED_BY_KEY and not area.follows_water:
        return _FIXED_BY_KEY[area.pattern]
    return PATTERN_BY_KEY[area.pattern]


def pattern_followed(craft: Craft, wanted: Pattern) -> Pattern:
    """Return the pattern that a unit follows when it is given one. A party on foot keeps to the shore."""
    if craft.is_on_foot:
        return SHORELINE
    if craft.passing:
        return LONG_LEGS
    return wanted


def patterns_for(craft: Craft) -> list[Pattern]:
    """Return the patterns that may be proposed for a unit: those that it would follow as given."""
    if craft.passing:
        return [LONG_LEGS]
    return [pattern for pattern in ALL_PATTERNS if pattern_followed(craft, pattern) is pattern]
