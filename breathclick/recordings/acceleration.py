"""Works out the unit of acceleration, from its heading or from the size of gravity."""

from collections.abc import Sequence

import numpy as np

from breathclick.core.errors import BreathclickError
from breathclick.core.samples import Floats
from breathclick.recordings.headings import STANDARD_GRAVITY, UNITS_PER_G, Heading


def size_of_gravity(values: Floats) -> float:
    whole = values[~np.isnan(values).any(axis=1)]
    return float(np.linalg.norm(np.median(whole, axis=0))) if len(whole) else 0.0


def units_per_g(name: str, headings: Sequence[Heading], first_values: Floats, hint: float | None) -> tuple[float, str]:
    """What to divide acceleration by, and a note if that is a guess."""
    stated = {heading.unit(UNITS_PER_G) for heading in headings} - {None}
    if len(stated) > 1:
        raise BreathclickError(f"{name} gives its axes in different units; export them all in one.")
    if unit := next(iter(stated), None):
        return unit, ""
    gravity = size_of_gravity(first_values)
    if hint and not 0.9 < gravity < 1.1:
        return hint, ""
    if gravity < 2.5:
        return 1.0, ""
    if gravity < 15 or 900 < gravity < 1100 or len(headings) < 3:
        unit, symbol = (STANDARD_GRAVITY, "m/s²") if gravity < 15 else (1000.0, "mg")
        return unit, f"{name} states no unit; from the size of gravity, its acceleration was read as {symbol}."
    return gravity, (
        f"{name} states no unit; from the size of gravity, its acceleration was read as counts, {gravity:.0f} to the g."
    )
