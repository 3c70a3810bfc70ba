"""The lines along which a quantity on a regular grid crosses zero, by marching squares.

Each square has four neighbouring nodes as its corners, and the line crosses each side that has one end above
zero and one that is not. A *place* is column + i·row, with the first node at 0.
"""

import numpy as np

from survsearch.arrays import Floats, Points

# The corners of a square of four nodes, clockwise from its first one and back to that.
_SQUARE_CORNERS = np.array([0, 1, 1 + 1j, 1j, 0])


def zero_contour(level: Floats) -> Points:
    """Return where some values, (rows, columns), cross zero, as places in loose segments, (segments, 2)."""
    # This is (4, rows − 1, columns − 1), in the order of `_SQUARE_CORNERS`.
    at_corners = np.array([level[:-1, :-1], level[:-1, 1:], level[1:, 1:], level[1:, :-1]])
    is_above = at_corners > 0
    is_crossed = is_above != np.roll(is_above, -1, axis=0)
    # Listed square by square, the crossings come in pairs, which are the two ends of a segment.
    row, column, side = np.nonzero(is_crossed.transpose(1, 2, 0))

    # The line crosses a side where the level, taken as linear along it, is 0.
    level_at_start = at_corners[side, row, column]
    level_at_end = at_corners[(side + 1) % 4, row, column]
    start = _SQUARE_CORNERS[side]
    along = _SQUARE_CORNERS[side + 1] - start
    crossing = start + along * level_at_start / (level_at_start - level_at_end)
    return np.reshape(column + 1j * row + crossing, (-1, 2))
