"""What the two gesture networks say at each step. Training and recognition share this layout."""

from enum import IntEnum

from breathclick.breath.trace import TRACE_HZ

FRAMES_PER_STEP = 2  # but for the pulse, which is slower
STEP_HZ = TRACE_HZ // FRAMES_PER_STEP
STEPS_PER_UNIT = 10  # the networks give times in units of this many steps
ACTIVE_LAG_STEPS = 20
# "Has just ended" holds for a while, so that the networks may wait for as long as the signal is ambiguous.
ENDED_S = (0.45, 2.8)
QUICK_ENDED_S = (-0.15, 0.5)  # from just before its end: a scanner is waiting

# The encoder's answers, which hold for people in general.
GESTURE = slice(0, 5)  # logits: nothing, or which standard gesture has just ended
SINCE_START = 5  # the time since that gesture began
SINCE_END = 6
ACTIVE = 7  # logit: ACTIVE_LAG_STEPS ago, a deliberate pattern of any kind was under way
ENCODER_ANSWERS = 8

ROWS = 5  # the matcher has a row for each Gesture, and then this one:
QUICK_ROW = 4
COUNTS = 5  # it also says whether 0 to 4 breaths of a gesture have been made


class RowAnswer(IntEnum):
    """The matcher's answers about each row, which hold for the person whose templates it was given."""

    LOGIT = 0  # that pattern has just ended
    SINCE_START = 1
    SINCE_END = 2
    SINCE_LAST_BREATH = 3  # the time since its last breath began
