"""Turn what a caller passed into checked, read-only arrays."""

from collections.abc import Mapping
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from survsearch.arrays import Bools, Floats
from survsearch.errors import InputError


def refuse_where(bad: Bools, values: np.ndarray, field: str, rule: str) -> None:
    if bad.any():
        index = tuple(int(i) for i in np.argwhere(bad)[0])
        place = str(list(index)) if index else ""
        raise InputError(f"{field}{place} is {values[index]:g}, but {rule}")


def numbers(given: ArrayLike, field: str, most: float = np.inf) -> Floats:
    """A private copy of finite numbers from 0 to `most`."""
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        wanted = "a number or a regular array of numbers"
        raise InputError(f"{field} must be {wanted}, not {given!r:.60}") from None
    rule = "it must be finite and 0 or more" if most == np.inf else f"it must be from 0 to {most:g}"
    refuse_where(~(np.isfinite(values) & (values >= 0) & (values <= most)), values, field, rule)
    values.flags.writeable = False
    return values


def require_shape(values: np.ndarray, field: str, allowed: Mapping[str, tuple[int, ...]]) -> None:
    if values.shape not in allowed.values():
        wanted = " or ".join(f"{name} = {shape}" if shape else name for name, shape in allowed.items())
        raise InputError(f"{field} has shape {values.shape}, but it must be {wanted}")


def whole_number(given: object, field: str, least: int, most: float = np.inf) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or not least <= int(given) <= most:
        span = f"{least} or more" if most == np.inf else f"from {least} to {most}"
        raise InputError(f"{field} is {given!r}, but it must be a whole number, {span}")
    return int(given)


def indices(given: ArrayLike, field: str, least: int, most: int) -> np.ndarray:
    """Whole numbers from `least` to `most`, not copied."""
    try:
        values = np.asarray(given)
    except ValueError:
        raise InputError(f"{field} has rows of different lengths") from None
    if values.dtype.kind not in "iuf" or values.size == 0:
        raise InputError(f"{field} must hold whole numbers, not {given!r:.60}")
    if values.dtype.kind == "f":
        refuse_where(values != np.round(values), values, field, "it must be a whole number")
    if values.min() < least or values.max() > most:
        refuse_where((values < least) | (values > most), values, field, f"it must be from {least} to {most}")
    return values
