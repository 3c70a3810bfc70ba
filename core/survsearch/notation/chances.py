"""A chance as a planner says it: "1 in 3", "33 %" or "sure"."""

import math
import re

from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number, plain, significant

_SURE_WORDS = ("sure", "certain")
_RATIO = re.compile(r"(?P<part>[\d.,]+|one)\s*(?:chances?\s+)?(?:in|/)\s*(?P<whole>[\d.,]+)")
_HOW_TO_WRITE = "write it as 1 in 3, 33 % or sure"

# Thirds, sixths and the like have no short percentage. Those up to this denominator print as ratios.
_LARGEST_DENOMINATOR = 9
_PER_CENT_DIGITS = 3


def parse_chance(text: str) -> float:
    """Read a chance that is above 0 and at most 1.

    A bare number must be below 1, since "1" could be one per cent or a certainty.

    >>> parse_chance("1 in 4"), parse_chance("33 %"), parse_chance("0,5"), parse_chance("Sure")
    (0.25, 0.33, 0.5, 1.0)
    """
    words = plain(text).lower()
    if words in _SURE_WORDS:
        return 1.0
    try:
        share = _share_in(words)
    except (InputError, ZeroDivisionError):
        raise InputError(f"'{text:.40}' is not a chance: {_HOW_TO_WRITE}") from None
    if not 0 < share <= 1:
        raise InputError(f"the chance '{text:.40}' must be above 0 and at most 100 %")
    return share


def _share_in(words: str) -> float:
    """Return the share of 1 that a ratio, a percentage or a decimal fraction stands for."""
    ratio = _RATIO.fullmatch(words)
    if ratio:
        return parse_number(ratio["part"].replace("one", "1")) / parse_number(ratio["whole"])
    if words.endswith("%"):
        return parse_number(words.removesuffix("%")) / 100
    share = parse_number(words)
    if share >= 1:
        raise InputError("a whole number needs a per cent sign")
    return share


def written_chance(share: float) -> str:
    """Print a chance that was typed, in a form that `parse_chance` reads.

    >>> written_chance(1), written_chance(2 / 3), written_chance(0.5)
    ('sure', '2 in 3', '50 %')
    """
    if share == 1:
        return "sure"
    per_cent = significant(100 * share, _PER_CENT_DIGITS)
    if not math.isclose(float(per_cent), 100 * share):
        for whole in range(2, _LARGEST_DENOMINATOR + 1):
            part = round(share * whole)
            if math.isclose(part, share * whole):
                return f"{part} in {whole}"
    return f"{per_cent} %"
