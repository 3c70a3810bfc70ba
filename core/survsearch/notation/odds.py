"""A small chance, written as "1 in 1,000"."""

import re

from survsearch.notation.numbers import parse_number, plain, significant

_ODDS = re.compile(r"(?P<wins>\S+?)\s*(?:in|/|:)\s*(?P<tries>\S.*)", re.IGNORECASE)
# A count of tries is a whole number, so a mark before each three digits can only part the thousands.
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:[,.' ]\d{3})+")
_DIGITS_SHOWN = 3
_LARGEST = 1e12


def parse_odds(text: str, *, comma: bool = False) -> float:
    """Read a chance that is written as odds, or as a plain number.

    >>> parse_odds("1 in 2,500"), parse_odds("1/1000"), parse_odds("0.002")
    (0.0004, 0.001, 0.002)
    """
    odds = _ODDS.fullmatch(plain(text).strip())
    if not odds:
        return parse_number(text, 0, _LARGEST, comma=comma)
    tries_text = odds["tries"]
    if _THOUSANDS.fullmatch(tries_text):
        tries_text = re.sub(r"\D", "", tries_text)
    wins = parse_number(odds["wins"], 0, _LARGEST, comma=comma)
    return wins / parse_number(tries_text, 1, _LARGEST, comma=comma)


def format_odds(chance: float) -> str:
    """Print a chance as odds. One that is 0, or not small, stays a plain number.

    >>> format_odds(0.0004), format_odds(0.0003), format_odds(0), format_odds(0.9)
    ('1 in 2,500', '1 in 3,330', '0', '0.9')
    """
    if not 1 / _LARGEST <= chance <= 1 / 100:
        return significant(chance)
    tries = float(significant(1 / chance, _DIGITS_SHOWN))
    return f"1 in {tries:,.0f}"
