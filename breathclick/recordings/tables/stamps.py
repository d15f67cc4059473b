"""A column of time stamps, in any unit or as dates, read as seconds."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from breathclick.core.samples import Floats
from breathclick.recordings.tables.cells import is_missing

DAY_S = 86_400
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")
_CLOCK = re.compile(
    r"(?P<date>.*?[\sT,_])??\[?(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,4}):(?P<seconds>\d\d)(?:[.,:](?P<part>\d+))?"
    r"\s*(?P<half>[ap]\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:[-+]\d\d:?\d\d)?\]?",
    re.IGNORECASE,
)
_SPREADSHEET_DAYS = (25_000, 80_000)  # the years 1968 to 2119
_UNIT_NAMES = {1e3: "milliseconds", 1e6: "microseconds", 1e9: "nanoseconds", 1 / DAY_S: "a spreadsheet's days"}


class ClockReader:
    """Reads dates and times of day in order. Only differences matter, so 01/02 need not be told from 02/01."""

    def __init__(self) -> None:
        self._date: str | None = None
        self._previous_s = 0.0
        self._passed_s = 0.0

    def __call__(self, cells: Sequence[str]) -> Floats:
        return np.array([self.seconds(cell) for cell in cells], dtype=np.float64)

    def seconds(self, written: str) -> float:
        """NaN for an empty cell. Anything else that is no time raises ValueError, with the cell as its argument."""
        cell = written.strip().strip("'")
        if is_missing(cell):
            return math.nan
        if _ISO_DATE.match(cell):
            try:
                moment = datetime.fromisoformat(cell)
            except ValueError:
                pass
            else:
                return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        found = _CLOCK.fullmatch(cell) if len(cell) < 80 else None
        if not found or ((found["date"] or found["half"]) and not found["hours"]):  # a date with only HH:MM
            raise ValueError(written)
        hours = int(found["hours"] or 0)
        if found["half"]:
            hours = hours % 12 + (12 if found["half"][0] in "pP" else 0)
        seconds = hours * 3600 + int(found["minutes"]) * 60 + float(f"{found['seconds']}.{found['part'] or 0}")
        round_s = DAY_S if found["hours"] else 3600
        if found["date"] and self._date and found["date"] != self._date:
            self._passed_s += DAY_S
        elif not found["date"] and self._previous_s - seconds > 0.9 * round_s:
            self._passed_s += round_s
        self._date, self._previous_s = found["date"], seconds
        return self._passed_s + seconds


def usual_step(stamps: Floats) -> float:
    """The time from one sample to the next, even where several share a stamp. NaN if the stamps never rise."""
    changes = np.flatnonzero(np.diff(stamps) > 0) + 1
    if not len(changes):
        return math.nan
    if len(changes) == 1:
        return float(stamps[changes[0]] - stamps[changes[0] - 1]) / int(max(changes[0], len(stamps) - changes[0]))
    steps = (stamps[changes[1:]] - stamps[changes[1:] - 1]) / np.diff(changes)
    return float(np.quantile(steps, 0.5, method="lower"))  # a median may lie halfway to a gap


def guess_ticks_per_second(stamps: Floats) -> tuple[float, str] | None:
    """The unit of bare numbers, and its name unless it is seconds. None where they may as well count the rows."""
    step, first = usual_step(stamps), abs(float(stamps[0]))
    if math.isnan(step):
        return 1.0, ""
    units = (1.0, 1e3, 1e6, 1e9)
    since_1970 = [unit for unit in units if 9e8 < first / unit < 4e9 and 1e-4 <= step / unit <= 0.5]
    if since_1970:
        unit = since_1970[0]
    elif _SPREADSHEET_DAYS[0] < first < _SPREADSHEET_DAYS[1] and step < 1e-5:
        unit = 1 / DAY_S
    elif step == 1:
        return None
    else:
        unit = next((unit for unit in units if step / unit <= 0.5), 1.0)
    return unit, _UNIT_NAMES.get(unit, "")
