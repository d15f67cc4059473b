"""The remote interface of the phyphox app. Bad bytes raise ValueError."""

import json
from dataclasses import dataclass

import numpy as np

from breathclick.core.samples import Floats
from breathclick.recordings.headings import STANDARD_GRAVITY

START = "/control?cmd=start"
STOP = "/control?cmd=stop"
CLEAR = "/control?cmd=clear"
_TIME = "acc_time"
_AXES = ("accX", "accY", "accZ")


@dataclass(frozen=True)
class PollReply:
    session: str
    measuring: bool
    has_acceleration: bool
    times_s: Floats
    acceleration_g: Floats


def poll_all() -> str:
    return "/get?" + "&".join(f"{name}=full" for name in (_TIME, *_AXES))


def poll(after_s: float | None) -> str:
    """The request for all samples after a time. With none, it asks for the newest only."""
    if after_s is None or after_s <= 0:  # the app takes the logarithm of the time
        return "/get?" + "&".join((_TIME, *_AXES))
    return f"/get?{_TIME}={after_s!r}&" + "&".join(f"{axis}={after_s!r}%7C{_TIME}" for axis in _AXES)


def decode_reply(body: bytes) -> PollReply:
    try:
        reply = json.loads(body)
        buffers, status = reply["buffer"], reply["status"]
        present = all(name in buffers for name in (_TIME, *_AXES))
        columns: list[list[float | None]] = [buffers[name]["buffer"] if present else [] for name in (_TIME, *_AXES)]
        count = min(map(len, columns))  # the app goes on measuring while it answers
        rows = np.array([column[:count] for column in columns], dtype=np.float64).reshape(4, count).T
        session, measuring = str(status.get("session")), bool(status["measuring"])
    except (LookupError, TypeError, AttributeError, RecursionError, OverflowError) as error:
        raise ValueError("not a reply of phyphox") from error
    rows = rows[np.isfinite(rows).all(axis=1)]
    rows = rows[rows[:, 0] > np.maximum.accumulate(np.concatenate([[-np.inf], rows[:, 0]]))[:-1]]
    return PollReply(session, measuring, present, rows[:, 0], rows[:, 1:] / STANDARD_GRAVITY)
